import { quote, XmlError } from "../base/error.ts";

/**
 * A message that breaks a rule of SAML. Its `code` is `"saml"`, and its message gives what was expected and what came.
 *
 * @example
 * ```ts
 * import { SamlError } from "@canonxml/c14n/saml";
 *
 * const isWorthAnotherTry = (error: unknown) => error instanceof SamlError && error.reason === "time";
 * ```
 */
export class SamlError extends XmlError {
  /** The kind of rule. Later releases may add kinds. */
  readonly reason:
    | "structure"
    | "status"
    | "issuer"
    | "audience"
    | "recipient"
    | "request"
    | "time"
    | "condition"
    | "replay";

  /** Makes the error for one rule. */
  constructor(reason: SamlError["reason"], message: string) {
    super("saml", message);
    this.reason = reason;
  }
}

/** A value, and the one that it must equal. Undefined stands for none. */
interface Comparison {
  readonly expected: string | undefined;
  readonly found: string | undefined;
}

export function mismatch(reason: SamlError["reason"], what: string, { expected, found }: Comparison): SamlError {
  const show = (value: string | undefined): string => value === undefined ? "missing" : quote(value);
  return new SamlError(reason, `${what} is ${show(found)}, but must be ${show(expected)}`);
}

export function requireEqual(reason: SamlError["reason"], what: string, comparison: Comparison): void {
  if (comparison.found !== comparison.expected) throw mismatch(reason, what, comparison);
}
