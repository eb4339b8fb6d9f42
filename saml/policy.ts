import { type Located, XmlError } from "../base/error.ts";
import { limitError, MIB, withDefaults } from "../base/limits.ts";
import { type Allowance, Policy } from "../dsig/policy.ts";
import { DECRYPTION_LIMITS } from "../xenc/options.ts";
import { ALLOWANCES, type CheckOptions } from "./check-options.ts";

const OWN_LIMITS = { ...DECRYPTION_LIMITS, messageBytes: 4 * MIB };
const UNSIGNED_CBC = "Have the provider sign the Response too, or use AES-GCM: AES-CBC that nothing signs";

/** One policy for the signatures and the ciphertexts of a message. */
export class SamlPolicy extends Policy {
  declare readonly limits: Policy["limits"] & typeof OWN_LIMITS;

  constructor({ allow, limits: { encryptedKeys, messageBytes, ...limits } = {} }: CheckOptions) {
    super({ allow: allow as Allowance[], limits });
    this.limits = { ...this.limits, ...withDefaults(OWN_LIMITS, { encryptedKeys, messageBytes }) };
  }

  override require(allowance: Allowance | "cbc", what: string, position?: Located): void {
    if (!ALLOWANCES.includes(allowance)) throw new XmlError("policy", `${what} is refused in SAML`, position);
    super.require(allowance as Allowance, allowance === "cbc" ? UNSIGNED_CBC : what, position);
  }

  checkSize(bytes: number): void {
    if (bytes > this.limits.messageBytes) throw limitError("The size of the message", this.limits, "messageBytes");
  }
}
