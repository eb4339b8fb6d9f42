// Calls `verify` for each signature by itself, so that one which fails does not hide the others.
import { type VerifiedSignature, verify, type VerifyOptions } from "../../../dsig/mod.ts";
import type { XmlDocument, XmlElement } from "../../../mod.ts";
import type { Input, Settings } from "../../messages.ts";
import { decodeBase64 } from "../input/unwrap.ts";
import { elementsOf } from "../nodes.ts";
import { DSIG } from "./covered.ts";

/** The library's own default, which would not apply to signatures that are checked one at a time. */
const MOST_SIGNATURES = 30;

export interface Check {
  signature: XmlElement;
  /** What `verify` was given. */
  options: VerifyOptions;
  /** The certificates that the document itself offered, if those were asked for. */
  embedded: Uint8Array[];
  verified?: VerifiedSignature;
  error?: unknown;
}

export function signaturesOf(document: XmlDocument): XmlElement[] {
  const all = elementsOf(document).filter(({ localName, namespace }) =>
    localName === "Signature" && namespace === DSIG
  );
  if (all.length > MOST_SIGNATURES) {
    throw new Error(`The document has ${all.length} signatures, and the page checks at most ${MOST_SIGNATURES}.`);
  }
  return all;
}

export async function check(
  xml: Input,
  signature: XmlElement,
  index: number,
  settings: Settings,
): Promise<Check> {
  const embedded = settings.trust === "embedded"
    ? signature.elements("KeyInfo").flatMap((e) => e.elements("X509Data")).flatMap((e) => e.elements("X509Certificate"))
      .flatMap((e) => decodeBase64(e.textContent) ?? [])
    : [];
  const options: VerifyOptions = {
    keys: settings.trust === "embedded" ? embedded : [settings.certificate],
    allow: settings.allow,
    signatures: (_, place) => place === index,
  };
  try {
    return { signature, options, embedded, verified: (await verify(xml, options))[0] };
  } catch (error) {
    return { signature, options, embedded, error };
  }
}
