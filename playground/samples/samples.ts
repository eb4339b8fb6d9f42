import { Buffer } from "node:buffer";
import { deflateRawSync } from "node:zlib";
import { sign, type SignOptions } from "../../dsig/mod.ts";
import type { Sample, Settings } from "../messages.ts";
import { assertion, inEnvelope, ORDER, ORDER_RESPELT, response, UNTIDY_ORDER } from "./documents.ts";
import { makeSigner } from "./signer.ts";

export async function makeSamples(): Promise<Sample[]> {
  const [signer, successor] = await Promise.all(["idp.example.org", "idp.example.org (new key)"].map(makeSigner));
  const signAssertion = (xml: string, by = signer): Promise<string> =>
    signText(xml, { ...by, ids: ["_a1"], place: { after: { localName: "Issuer" } } });

  const unsigned = response(assertion("_a1", "user@example.org"));
  const signed = await signAssertion(unsigned);
  const longName = await signAssertion(response(assertion("_a1", "admin@example.org.evil.example")));
  const flat = await signAssertion(unsigned.replace(/>\s+</g, "><"));
  const inclusive = await signText(ORDER, { ...signer, ids: ["7"], canonicalization: "c14n" });
  const forged = `${assertion("_a2", "admin@example.org")}\n  `;

  const toVerify = (name: string, input: string, settings?: Partial<Settings>): Sample => (
    { mode: "verify", name, inputs: [input], settings: settings ?? { certificate: signer.certificate } }
  );
  return [
    { mode: "canonicalize", name: "Untidy order", inputs: [UNTIDY_ORDER] },
    {
      mode: "canonicalize",
      name: "Part of an envelope",
      inputs: [inEnvelope(ORDER)],
      settings: { part: "id", selector: "7" },
    },
    {
      mode: "canonicalize",
      name: "What a SAML reference digests",
      inputs: [`https://sp.example.com/acs?SAMLResponse=${encode(deflateRawSync(signed))}&RelayState=%2F`],
      settings: { algorithm: "exc-c14n", part: "id", selector: "_a1", exclude: "ds:Signature" },
    },
    { mode: "canonicalize", name: "Not well-formed", inputs: [ORDER.replace("Sencha", "Tea & cake")] },

    toVerify("Valid SAML", `SAMLResponse=${encode(signed)}&RelayState=%2F`),
    toVerify("Embedded key", signed, { trust: "embedded" }),
    toVerify("Wrapping attack", signed.replace("<saml:Assertion", `${forged}$&`)),
    toVerify("Comment attack", longName.replace(".evil.example", "<!---->$&")),
    toVerify("Indented", indent(flat)),
    toVerify("Put in an envelope", inEnvelope(inclusive)),
    toVerify("Wrong key", await signAssertion(unsigned, successor)),
    toVerify("Changed", signed.replace("user@", "admin@")),

    { mode: "compare", name: "Spelt otherwise", inputs: [ORDER, ORDER_RESPELT] },
    {
      mode: "compare",
      name: "Hard to spot",
      inputs: [ORDER, ORDER_RESPELT.replace("21.50", "21.5O").replace("me b", "me\u00a0b")],
    },
    {
      mode: "compare",
      name: "Other prefixes and indentation",
      inputs: [ORDER, ORDER.replace(/>\s+</g, "><").replace(/<\/?/g, "$&o:").replace("xmlns", "xmlns:o")],
      settings: { algorithm: "c14n2", trimText: true, prefixRewrite: true },
    },
  ];
}

async function signText(xml: string, options: SignOptions): Promise<string> {
  return new TextDecoder().decode(await sign(xml, options));
}

function encode(content: string | Uint8Array): string {
  return encodeURIComponent(Buffer.from(content).toString("base64"));
}

/** What a pretty-printer does to a document that has no white space between its tags. */
function indent(xml: string): string {
  let depth = 0;
  return xml.split(/(?<=>)(?=<)/).map((line) => {
    if (line.startsWith("</")) depth--;
    const indented = "  ".repeat(depth) + line;
    if (!line.includes("</") && !line.endsWith("/>")) depth++;
    return indented;
  }).join("\n");
}
