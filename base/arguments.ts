// Checks of what callers pass. Types do not protect JavaScript callers, and a misspelt option must not go unnoticed.

/** A test of one value, and the words for what it accepts. */
export type Rule = readonly [accepts: (value: unknown) => boolean, description: string];
export type Rules<Options> = Record<keyof Options, Rule>;

export const isString = (value: unknown): value is string => typeof value === "string";
export const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === "object" && value !== null && !Array.isArray(value);

export const BOOLEAN: Rule = [(value) => typeof value === "boolean", "true or false"];
export const STRING: Rule = [isString, "a string"];
export const FUNCTION: Rule = [(value) => typeof value === "function", "a function"];
export const OBJECT: Rule = [isObject, "an object"];

export function oneOf(choices: readonly string[]): Rule {
  return [(value) => choices.includes(value as string), `one of "${choices.join('", "')}"`];
}

export function arrayOf([accepts, description]: Rule): Rule {
  return [(value) => Array.isArray(value) && [...value].every(accepts), `an array in which each is ${description}`];
}

/** A few words in camelCase, as a misspelt option is and a key or a generated secret is not. */
const OPTION_NAME = /^(?!.{25})[a-z]{1,14}([A-Z][a-z]+){0,3}(ID|UR[IL])?$/;

/**
 * Throws a TypeError for an option that is unknown or has a wrong value. Undefined stands for the default. A value in
 * the wrong place may be a secret, so none is quoted.
 */
export function checkOptions<Options>(options: Options, rules: Rules<Options>, path = ""): void {
  if (!isObject(options)) throw new TypeError("The options must be an object");
  for (const [key, value] of Object.entries(options)) {
    if (!Object.hasOwn(rules, key)) {
      const shown = OPTION_NAME.test(key) ? key : "…";
      throw new TypeError(`Unknown option "${path}${shown}"; the options are ${Object.keys(rules).join(", ")}`);
    }
    const [accepts, description] = rules[key as keyof Options];
    if (value === undefined || accepts(value)) continue;
    throw new TypeError(`The option "${path}${key}" must be ${description}`);
  }
}

/** Bytes of another realm, such as a test sandbox, are known only by their tag. */
export function isBytes(value: unknown): value is Uint8Array | ArrayBuffer {
  return value instanceof Uint8Array ||
    /^\[object (Uint8Array|ArrayBuffer)\]$/.test(Object.prototype.toString.call(value));
}

/** A plain view of the same bytes: subclasses such as Buffer give `slice` another meaning. */
export function viewOf(bytes: Uint8Array | ArrayBuffer): Uint8Array {
  return "buffer" in bytes ? new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length) : new Uint8Array(bytes);
}
