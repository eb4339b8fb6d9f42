import { checkOptions, type Rule, type Rules } from "./arguments.ts";
import { XmlError } from "./error.ts";

/** Bounds on what a document may demand. Past one, the call ends with a `limit` error. `Infinity` lifts a limit. */
export interface Limits {
  /** Levels of nested elements, or of groups in a content model. The default is 2,048. */
  depth: number;
  /** Attributes and namespace declarations on one element, defaults included. The default is 10,000. */
  attributes: number;
  /** UTF-8 bytes in one name, or in one system or public identifier. The default is 50,000. */
  nameBytes: number;
  /** UTF-8 bytes in one tag, comment, processing instruction or DTD, or held by C14N 2.0. The default is 64 MiB. */
  tokenBytes: number;
  /** Levels of nested entities. The default is 40. */
  entityDepth: number;
  /** How many times the input read may be added by entities, defaults and repeated context. The default is 100. */
  amplification: number;
  /** Bytes that may be added before `amplification` applies. The default is 8 MiB. */
  amplificationThreshold: number;
}

export const MIB = 1024 * 1024;

export const DEFAULT_LIMITS: Readonly<Limits> = {
  depth: 2048,
  attributes: 10_000,
  nameBytes: 50_000,
  tokenBytes: 64 * MIB,
  entityDepth: 40,
  amplification: 100,
  amplificationThreshold: 8 * MIB,
};

const LIMIT: Rule = [(value) => typeof value === "number" && value >= 0, "a number that is not negative"];

export function withDefaults<Table extends object>(defaults: Table, overrides?: Partial<Table>): Table {
  if (!overrides) return defaults;
  const rules = Object.fromEntries(Object.keys(defaults).map((name) => [name, LIMIT]));
  checkOptions(overrides, rules as Rules<Table>, "limits.");
  const given = Object.entries(overrides).filter(([, value]) => value !== undefined);
  return { ...defaults, ...Object.fromEntries(given) };
}

export function limitError<Table>(what: string, limits: Table, name: keyof Table & string): XmlError {
  return new XmlError("limit", `${what} exceeds the limit of ${limits[name]}; the option limits.${name} raises it`);
}

/** For a limit of the runtime, which no option raises. */
export function tooLarge(what: string, length: number): XmlError {
  return new XmlError("limit", `A length of ${length} exceeds the limit of this runtime for ${what}`);
}
