// Calls `verify` for each signature by itself, so that one which fails does not hide the others.
import { type VerifiedSignature, verify, type VerifyOptions } from "../../../dsig/mod.ts";
import type { XmlDocument, XmlElement } from "../../../mod.ts";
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

export function optionsOf({ trust, certificate, allow }: Settings): VerifyOptions {
  return trust === "embedded"
    ? { findKeys: ({ certificates }) => certificates, allow }
    : { keys: [certificate], allow };
}

export async function checkEach(xml: Input, signatures: XmlElement[], options: VerifyOptions): Promise<Check[]> {
  const checks: Check[] = [];
  for (const [index, signature] of signatures.entries()) {
    const check: Check = { signature, options: { ...options, signatures: (_, at) => at === index } };
    if (options.findKeys) check.options.findKeys = ({ certificates }) => check.embedded = certificates;
    try {
      [check.verified] = await verify(xml, check.options);
    } catch (error) {
      check.error = error;
    }
    checks.push(check);
  }
  return checks;
}
