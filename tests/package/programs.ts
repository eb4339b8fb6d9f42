// What users write against the package.

const ENTRIES = {
  "@canonxml/c14n": "canonicalize, CanonicalizeStream, canonicalizeToString, parse, XmlError",
  "@canonxml/c14n/dom": "fromDom",
  "@canonxml/c14n/dsig": "sign, verify, verifyStream",
  "@canonxml/c14n/saml": "loginUrl, SamlError, verifyRedirect, warmUp",
  "@canonxml/c14n/xenc": "decrypt",
  "@canonxml/c14n/xpath": "select",
};
const IMPORTS = Object.entries(ENTRIES).map(([entry, names]) => `import { ${names} } from "${entry}";`).join("\n");
const REQUIRES = Object.entries(ENTRIES).map(([entry, names]) => `const { ${names} } = require("${entry}");`).join(
  "\n",
);

/** It is JavaScript and TypeScript at once. */
const USE = `
async function use() {
  const tree = parse("<a><b/></a>");
  const element = { nodeType: 1, tagName: "d", nodeName: "d", attributes: [], firstChild: null };
  const pair = await crypto.subtle.generateKey({ name: "ECDSA", namedCurve: "P-256" }, true, ["sign", "verify"]);
  const keys = [await crypto.subtle.exportKey("jwk", pair.publicKey)];
  const signed = await sign("<a>1</a>", { key: pair.privateKey });
  const [{ references }] = await verify(signed, { keys });
  const { root } = await verifyStream(() => new Blob([signed]).stream(), { keys });
  await crypto.subtle.digest("SHA-256", canonicalize(tree));
  await warmUp();
  const provider = { entityId: "urn:a", keys, signOnUrl: "https://a.example" };
  const service = { entityId: "urn:a", consumerUrl: "https://a.example" };
  const { url } = await loginUrl({ service, provider, key: pair.privateKey });
  const decryptKey = () => new Uint8Array(16);
  return [
    (await verifyRedirect(url, { provider, destination: provider.signOnUrl })).element.localName,
    await verifyRedirect(url, { provider, destination: "urn:b" }).catch((error) => error instanceof SamlError),
    await decrypt("<a/>", { decryptKey }).catch((error) => error instanceof XmlError),
    canonicalizeToString(tree, { nodes: select(tree, "//b") }),
    await new Response(new Blob(["<c/>"]).stream().pipeThrough(new CanonicalizeStream())).text(),
    canonicalizeToString(fromDom(element)),
    new TextDecoder().decode(references[0].bytes),
    root.name,
    await verify("<a/>", { keys }).catch((error) => error instanceof XmlError),
    await Promise.resolve().then(() => select(tree, "(")).catch((error) => error instanceof XmlError),
  ].join(" ");
}`;

export const OUTPUT = "AuthnRequest true true <b></b> <c></c> <d></d> <a>1</a> a true true";
export const IMPORTING = `${IMPORTS}${USE}\nuse().then(console.log);`;
export const REQUIRING = `${REQUIRES}${USE}\nuse().then(console.log);`;
export const JEST_TEST = `${REQUIRES}${USE}\ntest("use", async () => expect(await use()).toBe("${OUTPUT}"));`;

/** The names come from both sides, so that each tree and error crosses over. */
export const MIXING = `
import * as dsig from "@canonxml/c14n/dsig";
import { canonicalize, CanonicalizeStream, canonicalizeToString, XmlError } from "@canonxml/c14n";
import { sign, verifyStream } from "@canonxml/c14n/dsig";
import { loginUrl, SamlError, warmUp } from "@canonxml/c14n/saml";
import required from "./required.cjs";
const { decrypt, fromDom, parse, select, verify, verifyRedirect } = required;
if (dsig.warmUp === warmUp) throw new Error("Two entries share one warmUp");
await dsig.warmUp();
${USE}
use().then(console.log);`;
export const REQUIRED = `${REQUIRES}\nmodule.exports = { decrypt, fromDom, parse, select, verify, verifyRedirect };`;

/** For a project that knows no type of the web platform. */
export const BARE = `${IMPORTS}
const size: number = canonicalize(parse("<a/>").root).length;
// @ts-expect-error
sign("<a/>", { key: size });
// @ts-expect-error
canonicalize("<a/>").text;`;
