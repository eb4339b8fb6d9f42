import type { SignOptions } from "../../../dsig/mod.ts";
import { Policy } from "../../../dsig/policy.ts";
import { canonicalizeSelection, subtree } from "../../../dsig/references/selection.ts";
import { findSignatures, partsOfSignature, readSignedInfo } from "../../../dsig/syntax/signature.ts";
import { Signer } from "../../../dsig/template/signer.ts";

/** Makes SignedInfo authentic as it stands, as a faulty signer would. `signTemplate` would refuse its digests. */
export async function signedAgain(xml: string, { signing }: { signing: SignOptions }): Promise<string> {
  const policy = new Policy(signing);
  const parts = partsOfSignature(findSignatures(policy.parse(xml))[0]);
  const { method, canonicalization } = readSignedInfo(parts, policy);

  const sign = await new Signer(signing, policy).prepare(method);
  const value = await sign(canonicalizeSelection(subtree(parts.signedInfo, true), canonicalization, policy));
  return xml.replace(/(?<=<ds:SignatureValue>)[^<]*/, value.toBase64());
}
