import { arrayOf, OBJECT, oneOf, type Rules } from "../base/arguments.ts";
import { type Located, XmlError } from "../base/error.ts";
import { limitError, MIB, withDefaults } from "../base/limits.ts";
import { type Allowance, Policy, type SignatureLimits } from "../dsig/policy.ts";
import { DECRYPTION_LIMITS } from "../xenc/options.ts";

/** What a message may use and demand. */
export interface PolicyOptions {
  /** What to accept that is refused by default: SHA-1, RSA keys under 2,048 bits, and AES-CBC that nothing signs. */
  allow?: readonly ("sha1" | "weak-keys" | "cbc")[];
  /** Overrides of the default limits. `messageBytes` bounds the XML of a message, and is 4 MiB. */
  limits?: Partial<SignatureLimits & { encryptedKeys: number; messageBytes: number }>;
}

const ALLOWANCES = ["sha1", "weak-keys", "cbc"];
const OWN_LIMITS = { ...DECRYPTION_LIMITS, messageBytes: 4 * MIB };

export const POLICY_RULES: Rules<PolicyOptions> = {
  allow: /* @__PURE__ */ arrayOf(/* @__PURE__ */ oneOf(ALLOWANCES)),
  limits: OBJECT,
};

/** One policy for the signatures and the ciphertexts of a message. */
export class SamlPolicy extends Policy {
  declare readonly limits: Policy["limits"] & typeof OWN_LIMITS;

  constructor({ allow, limits: { encryptedKeys, messageBytes, ...limits } = {} }: PolicyOptions) {
    super({ allow: allow as Allowance[], limits });
    this.limits = { ...this.limits, ...withDefaults(OWN_LIMITS, { encryptedKeys, messageBytes }) };
  }

  override require(allowance: Allowance | "cbc", what: string, position?: Located): void {
    if (!ALLOWANCES.includes(allowance)) throw new XmlError("policy", `${what} is refused in SAML`, position);
    super.require(allowance as Allowance, what, position);
  }

  checkSize(bytes: number): void {
    if (bytes > this.limits.messageBytes) throw limitError("The size of the message", this.limits, "messageBytes");
  }
}
