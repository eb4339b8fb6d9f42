// Checks of what callers pass, beyond those that every entry makes.
import { checkOptions, isString, type Rule, type Rules } from "../base/arguments.ts";
import { TEXT } from "../edit/markup.ts";

export const NAME: Rule = [
  (value) => TEXT[0](value) && value !== "",
  "a string that is not empty, and that XML can hold",
];

/** A browser is sent there, so no other scheme will do. */
export const WEB_ADDRESS: Rule = [
  (value) => isString(value) && TEXT[0](value) && /^https?:\/\/[^\s/?#][^\t\r\n]*$/i.test(value),
  "an absolute https or http URL",
];

/** A Date of another realm, such as a test sandbox, is known only by its tag. */
export const DATE: Rule = [
  (value) => Object.prototype.toString.call(value) === "[object Date]" && !isNaN(Number(value)),
  "a valid Date",
];

/** No check can be left out by forgetting its option. */
export function requireOptions<Options>(options: Options, names: readonly (keyof Options & string)[], path = ""): void {
  const missing = names.find((name) => options[name] === undefined);
  if (missing) throw new TypeError(`The option "${path}${missing}" is missing`);
}

/** For a record, such as a row of the caller's database, which may have further members. */
export function checkMembers<Members>(record: Members, rules: Rules<Members>, path: string): void {
  const known = Object.keys(rules).map((name) => [name, record[name as keyof Members]]);
  checkOptions(Object.fromEntries(known), rules, path);
}
