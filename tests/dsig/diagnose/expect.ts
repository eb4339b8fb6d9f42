import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import { diagnose, sign, type SignOptions, verify, type VerifyOptions } from "../../../dsig/mod.ts";
import { decode } from "../../support/expect.ts";
import { EXCLUSIVE, hmacKey } from "../../support/templates.ts";

export const INCLUSIVE = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";

export const signed = async (source: string, options: SignOptions = {}) =>
  decode(await sign(source, options.key ? options : { hmacKey, ...options }));

export async function expectCause(
  xml: string | Uint8Array,
  causes: string | string[],
  message: RegExp,
  options: VerifyOptions = { hmacKey },
) {
  await assert.rejects(verify(xml, options));
  const findings = await diagnose(xml, options);
  assert.deepEqual(findings.map(({ cause }) => cause), [causes].flat(), JSON.stringify(findings));
  assert.deepEqual(findings, JSON.parse(JSON.stringify(findings)), "a member is undefined");
  assert.match(findings[0].message, message);
  return findings[0];
}

export const strip = (xml: string) => xml.replace(/>\s+</g, "><");

/** A formatter for documents without mixed content. */
export function indent(xml: string, unit: string) {
  let depth = 0;
  return strip(xml).replace(/<([^\s>]+)[^>]*>[^<]*<\/\1>|<[^>]*>/g, (markup, leaf, at) => {
    if (markup.startsWith("</")) depth--;
    const line = (at === 0 ? "" : "\n") + unit.repeat(depth) + markup;
    if (!leaf && !/^<[/!]|\/>$/.test(markup)) depth++;
    return line;
  });
}

/** Makes a Signature of `signature()` name another method, and signs what the signer makes of its SignedInfo. */
export function signedOver(markup: string, canonicalization: string, change = (signedInfo: string) => signedInfo) {
  const named = markup.replace(EXCLUSIVE, canonicalization);
  const value = createHmac("sha256", hmacKey).update(change(/<SignedInfo.*<\/SignedInfo>/.exec(named)![0])).digest(
    "base64",
  );
  return named.replace(/(?<=<SignatureValue>)[^<]*/, value);
}
