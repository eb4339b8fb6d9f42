import { arrayOf, OBJECT, oneOf, type Rules } from "../base/arguments.ts";
import type { SignatureLimits } from "../dsig/policy.ts";
import { DATE } from "./arguments.ts";

/** How a message from a provider is judged. */
export interface CheckOptions {
  /** The time at which it must be valid. The default is the present. */
  now?: Date;
  /** How far the provider's clock may be off, in either direction. The default is 180. */
  clockSkewSeconds?: number;
  /** What to accept that is refused by default: SHA-1, RSA keys under 2,048 bits, and AES-CBC that nothing signs. */
  allow?: readonly ("sha1" | "weak-keys" | "cbc")[];
  /** Overrides of the default limits. `messageBytes` bounds the XML of a message, and is 4 MiB. */
  limits?: Partial<SignatureLimits & { encryptedKeys: number; messageBytes: number }>;
}

export const ALLOWANCES = ["sha1", "weak-keys", "cbc"];

export const CHECK_RULES: Rules<CheckOptions> = {
  now: DATE,
  clockSkewSeconds: [(value) => Number.isFinite(value) && Number(value) >= 0, "a finite number that is not negative"],
  allow: /* @__PURE__ */ arrayOf(/* @__PURE__ */ oneOf(ALLOWANCES)),
  limits: OBJECT,
};
