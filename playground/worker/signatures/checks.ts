// Calls `verify` for each signature by itself, so that one which fails does not hide the others.
import { type KeyHint, type VerifiedSignature, verify, type VerifyOptions } from "../../../dsig/mod.ts";
import type { Name, XmlDocument, XmlElement } from "../../../mod.ts";
import type { Input, Settings } from "../../messages.ts";
import { elementsOf, hasName } from "../nodes.ts";
import { DSIG } from "./covered.ts";

/** The library's own default, which would not apply to signatures that are checked one at a time. */
const MOST_SIGNATURES = 30;

export interface Check {
  signature: XmlElement;
  /** What `verify` was given. */
  options: VerifyOptions;
  /** The certificates that the signature offers, once those have been asked for. */
  embedded?: Uint8Array[];
  verified?: VerifiedSignature;
  error?: unknown;
}

export function signaturesOf(document: XmlDocument): XmlElement[] {
  const all = elementsOf(document).filter((element) => hasName(element, { localName: "Signature", namespace: DSIG }));
  if (all.length > MOST_SIGNATURES) {
    throw new Error(`The document has ${all.length} signatures, and the page checks at most ${MOST_SIGNATURES}.`);
  }
  return all;
}

export async function checkEach(
  xml: Input,
  signatures: XmlElement[],
  { trust, certificate, allow }: Settings,
  idAttributes: Name[],
): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [index, signature] of signatures.entries()) {
    const findKeys = ({ certificates }: KeyHint): Uint8Array[] => check.embedded = certificates;
    const keys = trust === "embedded" ? { findKeys } : { keys: [certificate] };
    const check: Check = { signature, options: { ...keys, allow, idAttributes, signatures: (_, at) => at === index } };
    try {
      [check.verified] = await verify(xml, check.options);
    } catch (error) {
      check.error = error;
    }
    checks.push(check);
  }
  return checks;
}
