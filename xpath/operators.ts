// Comparisons (XPath 1.0, 3.4) and arithmetic (3.5).
import type { StepBudget } from "./limits.ts";
import { isNodes, type Scalar, stringValue, toBoolean, toNumber, type Value } from "./values.ts";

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

/** A comparison with a node-set holds if it holds for any of its nodes, except that a boolean meets the set whole. */
export function compareValues(operator: string, a: Value, b: Value, budget: StepBudget): boolean {
  const hasBoolean = typeof a === "boolean" || typeof b === "boolean";
  const members = (value: Value): Scalar[] =>
    !isNodes(value) ? [value] : hasBoolean ? [toBoolean(value)] : value.map((node) => stringValue(node, budget));
  const left = members(a), right = members(b);
  const numbers = (values: Scalar[]): number[] => values.map((value) => toNumber(value, budget));

  if (operator !== "=" && operator !== "!=") return anyInOrder(operator, numbers(left), numbers(right));
  const anyPair = operator === "=" ? anyEqual : anyUnequal;
  if (hasBoolean) return anyPair(left.map(toBoolean), right.map(toBoolean));
  return typeof a === "number" || typeof b === "number" ? anyPair(numbers(left), numbers(right)) : anyPair(left, right);
}

// These answer for all pairs in linear time.

function anyEqual(left: Scalar[], right: Scalar[]): boolean {
  if (left.length === 1 || right.length === 1) return left.some((a) => right.some((b) => a === b));
  // Only node-sets have several members, so these are strings.
  const known = new Set(left);
  return right.some((value) => known.has(value));
}

function anyUnequal(left: Scalar[], right: Scalar[]): boolean {
  if (left.length === 0 || right.length === 0) return false;
  return left.some((value) => value !== right[0]) || right.some((value) => value !== left[0]);
}

function anyInOrder(operator: string, left: number[], right: number[]): boolean {
  const [lower, higher] = operator.startsWith("<") ? [left, right] : [right, left];
  const least = extreme(lower, Math.min), greatest = extreme(higher, Math.max);
  return operator.endsWith("=") ? least <= greatest : least < greatest;
}

/** The least or greatest of the values that are not NaN, or else NaN. */
function extreme(values: number[], pick: (a: number, b: number) => number): number {
  return values.reduce(
    (best, value) => Number.isNaN(best) ? value : Number.isNaN(value) ? best : pick(best, value),
    NaN,
  );
}
