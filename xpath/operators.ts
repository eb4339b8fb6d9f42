// Comparisons (XPath 1.0, 3.4) and arithmetic (3.5).
import { StringMap } from "../base/string-map.ts";
import type { StepBudget } from "./limits.ts";
import { isNodes, type Nodes, stringValue, toBoolean, toNumber, toString, type Value } from "./values.ts";

export function calculate(operator: string, a: number, b: number): number {
  switch (operator) {
    case "+":
      return a + b;
    case "-":
      return a - b;
    case "*":
      return a * b;
    default:
      return operator === "div" ? a / b : a % b;
  }
}

/** The distinct values on one side of a comparison, in forms that answer for all pairs at once. */
interface Side<Member> {
  readonly members: readonly Member[];
  readonly has: (member: Member) => boolean;
}

interface Numbers extends Side<number> {
  /** NaN if no member is a number. */
  readonly least: number;
  readonly greatest: number;
}

/** Compares values. What is worked out of a large node-set is kept, since a predicate may meet it for every node. */
export class Comparer {
  readonly #budget: StepBudget;
  readonly #strings = new WeakMap<Nodes, Side<string>>();
  readonly #numbers = new WeakMap<Nodes, Numbers>();

  constructor(budget: StepBudget) {
    this.#budget = budget;
  }

  /** A comparison with a node-set holds if it holds for any of its nodes, except that a boolean meets the set whole. */
  compare(operator: string, a: Value, b: Value): boolean {
    const isEquality = operator === "=" || operator === "!=";
    if (typeof a === "boolean" || typeof b === "boolean") {
      if (isEquality) return (toBoolean(a) === toBoolean(b)) === (operator === "=");
      [a, b] = [isNodes(a) ? toBoolean(a) : a, isNodes(b) ? toBoolean(b) : b];
    }
    if (isEquality && typeof a !== "number" && typeof b !== "number") {
      return this.#anyPair(operator, this.#stringsOf(a), this.#stringsOf(b));
    }
    const left = this.#numbersOf(a), right = this.#numbersOf(b);
    if (isEquality) return this.#anyPair(operator, left, right);
    const [lower, higher] = operator.startsWith("<") ? [left, right] : [right, left];
    return operator.endsWith("=") ? lower.least <= higher.greatest : lower.least < higher.greatest;
  }

  #anyPair<Member>(operator: string, a: Side<Member>, b: Side<Member>): boolean {
    const [few, many] = a.members.length <= b.members.length ? [a, b] : [b, a];
    for (const member of few.members) this.#budget.spend(typeof member === "string" ? 1 + (member.length >> 4) : 1);
    if (operator === "=") return few.members.some(many.has);
    return few.members.length > 0 && (many.members.length > 1 || few.members[0] !== many.members[0]);
  }

  #stringsOf(value: Value): Side<string> {
    if (!isNodes(value) || value.length === 1) {
      const text = toString(value, this.#budget);
      return { members: [text], has: (other) => other === text };
    }
    return remember(this.#strings, value, () => {
      const distinct = new StringMap<string>();
      for (const node of value) {
        const text = stringValue(node, this.#budget);
        distinct.set(text, text);
      }
      return { members: distinct.values(), has: (text) => distinct.get(text) !== undefined };
    });
  }

  #numbersOf(value: Value): Numbers {
    if (!isNodes(value) || value.length === 1) {
      const number = toNumber(value, this.#budget);
      return { members: [number], has: (other) => other === number, least: number, greatest: number };
    }
    return remember(this.#numbers, value, () => {
      const distinct = new Set(value.map((node) => toNumber([node], this.#budget)));
      const sorted = Float64Array.from(distinct).filter((number) => !Number.isNaN(number)).sort();
      const has = (number: number): boolean => !Number.isNaN(number) && distinct.has(number);
      return { members: [...distinct], has, least: sorted.at(0) ?? NaN, greatest: sorted.at(-1) ?? NaN };
    });
  }
}

function remember<Result>(known: WeakMap<Nodes, Result>, nodes: Nodes, work: () => Result): Result {
  if (nodes.length === 0) return work();
  if (!known.has(nodes)) known.set(nodes, work());
  return known.get(nodes)!;
}
