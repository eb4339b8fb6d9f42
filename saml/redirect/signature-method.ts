import type { Policy } from "../../dsig/policy.ts";
import { readSignatureMethod } from "../../dsig/syntax/crypto-methods.ts";
import { element } from "../../edit/markup.ts";
import type { ForeignMethod, SignatureMethod } from "../../keys/algorithms.ts";

/** A SigAlg is judged by the same rules as the SignatureMethod of that URI. */
export function methodOf(uri: string, policy: Policy): SignatureMethod | ForeignMethod {
  return readSignatureMethod(policy.parse(element("SigAlg", { Algorithm: uri })).root, policy);
}
