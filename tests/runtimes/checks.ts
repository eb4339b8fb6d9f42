// One set of checks for every runtime. It is bundled, and uses nothing but the web platform.
import { fromDom } from "../../dom/mod.ts";
import * as dsig from "../../dsig/mod.ts";
import * as core from "../../mod.ts";
import * as xpath from "../../xpath/mod.ts";
import { SAML_CHECKS } from "./saml-checks.ts";
import { identity } from "../support/keys.ts";
import { throughStream } from "../support/streams.ts";

export const api = { ...core, ...xpath, ...dsig };

const encode = (text: string) => new TextEncoder().encode(text);
const latin1 = (text: string) => Uint8Array.from(text, (character) => character.charCodeAt(0));
const XML = `<r xmlns:p="u:p" xml:id="r" xml:lang="en"><a Id='a' 𐀀="2" Ａ="1"> é&#13; </a></r>`;
const part = (algorithm: core.AlgorithmName, more = {}) =>
  core.canonicalizeToString(XML, { algorithm, include: [{ id: "a" }], ...more });
const legacy = (encoding: string, bytes: string) =>
  throughStream(latin1(`<a>${bytes}</a>`), [1], { encoding }).then((form) => form.slice(3, -4), (error) => error.code);

async function signAndVerify(kind: Parameters<typeof identity>[0], options: dsig.SignOptions = {}) {
  const own = await identity(kind), covered: string[] = [];
  for (
    const [key, trusted] of [[own.privateKey, own.certificate], [own.privateJwk, own.publicJwk], [
      own.pair.privateKey,
      own.pair.publicKey,
    ]]
  ) {
    const signed = await dsig.sign("<a>1</a>", { key, ...options }), keys = [trusted];
    covered.push((await dsig.verify(signed, { keys }))[0].references[0].element!.textContent);
    const changed = new TextDecoder().decode(signed).replace("<ds:SignedInfo>", "$& ");
    covered.push(await dsig.verify(changed, { keys }).then(() => "accepted", (error) => error.message.split(":")[0]));
  }
  return [...new Set(covered)].join(", ");
}

/** What `verifyStream` collects of a feed that comes in small pieces, or the code of its error. */
async function streamFeed(place: "firstIn" | "lastIn", change = (xml: string) => xml) {
  const { privateKey: key, certificate } = await identity("P-256");
  const feed = `<feed ID="f"><entry>é</entry><pad>${"x".repeat(200_000)}</pad><entry>2</entry></feed>`;
  const signed = await dsig.sign(feed, { key, ids: ["f"], place: { [place]: { id: "f" } } as dsig.SignaturePlace });
  const bytes = encode(change(new TextDecoder().decode(signed)));

  async function* pieces() {
    for (let at = 0; at < bytes.length; at += 997) yield bytes.slice(at, at + 997);
  }
  const source = place === "firstIn" ? new Response(bytes).body! : pieces;
  const collect = { name: { localName: "entry" }, map: (entry: core.XmlElement) => entry.textContent };
  return dsig.verifyStream(source, { keys: [certificate], collect })
    .then(({ root, collected }) => `${root.name} ${collected}`, (error) => error.code ?? `${error}`);
}

async function fillTemplate() {
  const { privateKey: key, certificate } = await identity();
  const signed = new TextDecoder().decode(await dsig.sign("<a>1</a>", { key }));
  const template = signed.replace(/(<ds:(?:Digest|Signature)Value>)[^<]*/g, "$1").replace("<a>1", "<a>2");
  const [{ references }] = await dsig.verify(await dsig.signTemplate(template, { key }), { keys: [certificate] });
  return references[0].element!.textContent;
}

async function diagnoseLineEnds() {
  const hmacKey = new Uint8Array(32);
  const signed = new TextDecoder().decode(await dsig.sign("<a>1&#13;\n2</a>", { hmacKey }));
  const findings = await dsig.diagnose(signed.replace("&#13;", ""), { hmacKey });
  return findings.map(({ cause }) => cause).join();
}

/** Only a browser has a DOM of its own, and `fromDom` knows a node by its shape. */
const DOM_ELEMENT = {
  nodeType: 1,
  nodeName: "a",
  namespaceURI: "u:d",
  attributes: [{ nodeName: "p:b", namespaceURI: "u:p", value: "\n" }],
  firstChild: { nodeType: 3, data: "<é\r", nextSibling: null },
};

const VERIFIED = "1, The signature does not verify";

const CHECKS: [name: string, run: () => unknown, expected: unknown][] = [
  ["1.0", () => part("c14n"), '<a xmlns:p="u:p" Id="a" Ａ="1" 𐀀="2" xml:id="r" xml:lang="en"> é&#xD; </a>'],
  ["1.1", () => part("c14n11"), '<a xmlns:p="u:p" Id="a" Ａ="1" 𐀀="2" xml:lang="en"> é&#xD; </a>'],
  ["Exclusive", () => part("exc-c14n"), '<a Id="a" Ａ="1" 𐀀="2"> é&#xD; </a>'],
  [
    "2.0",
    () => part("c14n2", { trimText: true, prefixRewrite: "sequential" }),
    '<n0:a xmlns:n0="" Id="a" Ａ="1" 𐀀="2">é</n0:a>',
  ],
  ["stream", () => throughStream(encode("<a b='é'>😀\r\n</a>"), [1]), '<a b="é">😀\n</a>'],
  [
    "stream error",
    () => throughStream(encode("<a>\n</b>"), [2]).catch((error) => `${error.code} ${error.line}`),
    "syntax 2",
  ],
  [
    "stream of a Response",
    () => new Response(new Response("<a/>").body!.pipeThrough(new core.CanonicalizeStream())).text(),
    "<a></a>",
  ],
  ["ISO-8859-1", () => legacy("ISO-8859-1", "\x80\xE9"), "\x80é"],
  ["windows-1252", () => legacy("windows-1252", "\x80"), "€"],
  ["windows-1258", () => legacy("windows-1258", "e\xEC"), "é"],
  ["Shift_JIS", () => legacy("Shift_JIS", "\x95\x5C\x7F"), "表\x7F"],
  ["ISO-2022-JP", () => legacy("ISO-2022-JP", "\x1B$B\x49\x3D\x1B(B"), "表"],
  ["GBK", () => legacy("GBK", "\x94\x39\xFC\x36"), "😀"],
  ["a bad byte", () => legacy("EUC-JP", "\x80"), "encoding"],
  ["XPath", () => xpath.evaluate(core.parse(XML), "concat(count(//namespace::*), name(//a/@*[. = 2]))"), "4𐀀"],
  ["compare", () => core.compare("<a>1</a>", "<a>2</a>")?.path, "/a/text()"],
  ["RSA", () => signAndVerify("RSA"), VERIFIED],
  ["RSA-PSS", () => signAndVerify("RSA", { padding: "pss", digest: "SHA-384" }), VERIFIED],
  ...(["P-256", "P-384", "P-521", "Ed25519"] as const).map((
    kind,
  ): [string, () => unknown, string] => [kind, () => signAndVerify(kind), VERIFIED]),
  [
    "HMAC",
    async () => (await dsig.verify(await dsig.sign("<a/>", { hmacKey: encode("k") }), { hmacKey: encode("k") })).length,
    1,
  ],
  ["verifyStream", () => streamFeed("firstIn"), "feed é,2"],
  ["verifyStream, with the Signature last", () => streamFeed("lastIn"), "feed é,2"],
  ["verifyStream of a changed feed", () => streamFeed("firstIn", (xml) => xml.replace(">2<", ">3<")), "digest"],
  ["verifyStream of a cut feed", () => streamFeed("firstIn", (xml) => xml.slice(0, -3)), "syntax"],
  ["signTemplate", fillTemplate, "2"],
  ["diagnose", diagnoseLineEnds, "line-ends"],
  [
    "fromDom",
    () => core.canonicalizeToString(fromDom(DOM_ELEMENT)),
    '<a xmlns="u:d" xmlns:p="u:p" p:b="&#xA;">&lt;é&#xD;</a>',
  ],
  ...SAML_CHECKS,
];

export async function runChecks() {
  const problems: string[] = [];
  for (const [name, run, expected] of CHECKS) {
    const actual = await Promise.resolve().then(run).catch((error) => `${error}`);
    if (actual !== expected) problems.push(`${name}: ${JSON.stringify(actual)}, not ${JSON.stringify(expected)}`);
  }
  return { ran: CHECKS.length, problems };
}
