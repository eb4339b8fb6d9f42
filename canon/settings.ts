import { isString } from "../base/arguments.ts";
import { isNcName, splitAtSpace } from "../base/characters.ts";
import { DEFAULT_LIMITS, type Limits, withDefaults } from "../base/limits.ts";
import type { EventOptions } from "../parser/parser.ts";
import { type AlgorithmName, algorithmOf } from "./algorithms.ts";
import type { CanonicalizeOptions } from "./options.ts";

/** Options that have been checked, with what follows from them. */
export interface Settings extends EventOptions {
  readonly options: CanonicalizeOptions;
  readonly method: AlgorithmName;
  readonly limits: Limits;
  /**
   * The prefixes that are declared wherever they are in scope, with "" for the default namespace; the others are
   * declared where they are used. Undefined stands for all prefixes.
   */
  readonly inclusivePrefixes: ReadonlySet<string> | undefined;
}

export function isPrefixListEntry(value: unknown): boolean {
  return value === "#default" || (isString(value) && isNcName(value));
}

/** For options that are known to be sound. `settle` checks those of a caller. */
export function settingsOf(options: CanonicalizeOptions): Settings {
  const { algorithm = "c14n", inclusivePrefixes = [] } = options;
  const known = algorithmOf(algorithm);
  const method = known?.method ?? algorithm as AlgorithmName;
  const listed = isString(inclusivePrefixes) ? splitAtSpace(inclusivePrefixes) : inclusivePrefixes;
  const isExclusive = method === "exc-c14n" || method === "c14n2";
  return {
    options,
    method,
    comments: options.comments ?? known?.comments ?? false,
    limits: withDefaults(DEFAULT_LIMITS, options.limits),
    inclusivePrefixes: isExclusive ? new Set(listed.map((prefix) => prefix === "#default" ? "" : prefix)) : undefined,
    refuseRelativeNamespaces: method !== "c14n2" && !options.allowRelativeNamespaces,
  };
}
