import { quote, tagOf } from "../base/error.ts";
import type { ElementNode } from "../tree/nodes.ts";
import type { CheckOptions } from "./check-options.ts";
import { SamlError } from "./errors.ts";
import { collapse } from "./syntax.ts";

const DATE_TIME = /^(\d{4}-\d\d-\d\d)T(\d\d:\d\d:\d\d)(?:\.(\d+))?(Z|[+-](?:(?:0\d|1[0-3]):[0-5]\d|14:00))?$/;
const TIME_OF_DAY = /^(?:(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d\.\d+|24:00:00\.0+)$/;
/** The last instant that a Date can hold. */
const END_OF_TIME = 8.64e15;

/** An attribute of the type xs:dateTime, in milliseconds. Without a zone it is in UTC (SAML Core, 1.3.3). */
export function timeOf(element: ElementNode, name: string): number | undefined {
  const text = element.getAttribute(name);
  if (text === undefined) return undefined;

  const [, day = "", time, decimals = "0", zone = "Z"] = DATE_TIME.exec(collapse(text)) ?? [];
  if (isDay(day) && TIME_OF_DAY.test(`${time}.${decimals}`)) {
    return Date.parse(`${day}T${time}.${decimals.slice(0, 3).padEnd(3, "0")}${zone}`);
  }
  const example = "such as 2030-01-31T12:00:00Z";
  throw new SamlError("time", `The ${name} of ${tagOf(element)} is ${quote(text)}, but must be a time ${example}`);
}

/** `Date` would take 30 February for a day in March. */
function isDay(day: string): boolean {
  return new Date(`${day}T00:00:00Z`).toJSON()?.startsWith(day) ?? false;
}

/** The earliest of the times that the elements have in this attribute. */
export function earliest(elements: readonly ElementNode[], name: string): Date | undefined {
  const time = elements.reduce((least, element) => Math.min(least, timeOf(element, name) ?? Infinity), Infinity);
  return time === Infinity ? undefined : new Date(time);
}

/** One reading of the time, for all the checks of a message. */
export class Clock {
  readonly now: Date;
  readonly #skewSeconds: number;

  constructor({ now = new Date(), clockSkewSeconds = 180 }: CheckOptions) {
    this.now = new Date(now);
    this.#skewSeconds = clockSkewSeconds;
  }

  /** The first moment at which a NotOnOrAfter is refused. */
  expiryOf(notOnOrAfter: number): Date {
    return new Date(Math.min(notOnOrAfter + 1000 * this.#skewSeconds, END_OF_TIME));
  }

  /** Why the present lies outside the NotBefore and NotOnOrAfter of an element, if it does (SAML Core, 2.5.1.2). */
  faultOf(element: ElementNode): SamlError | undefined {
    const start = timeOf(element, "NotBefore");
    const end = timeOf(element, "NotOnOrAfter");
    if (start !== undefined && this.now.getTime() + 1000 * this.#skewSeconds < start) {
      return this.#error(`${tagOf(element)} is not valid before`, start);
    }
    if (end !== undefined && this.now >= this.expiryOf(end)) return this.#error(`${tagOf(element)} expired at`, end);
    return undefined;
  }

  check(element: ElementNode): void {
    const fault = this.faultOf(element);
    if (fault) throw fault;
  }

  #error(problem: string, time: number): SamlError {
    const present = `it is ${this.now.toISOString()}, give or take ${this.#skewSeconds} s (clockSkewSeconds)`;
    return new SamlError("time", `${problem} ${new Date(time).toISOString()}, and ${present}`);
  }
}
