// The four types of XPath 1.0, and the conversions between them (4.2 to 4.4).
import { DocumentNode, ElementNode, type TreeNode } from "../tree/nodes.ts";
import type { StepBudget } from "./limits.ts";

/** A node-set is in document order, has no duplicates, and is never changed. */
export type Nodes = readonly TreeNode[];
type Scalar = string | number | boolean;
export type Value = Nodes | Scalar;
export type ValueType = "node-set" | "string" | "number" | "boolean";

/** Making a string costs about as much as this many visits of a node. */
const STRING_STEPS = 4;
const NUMBER = /^[ \t\r\n]*-?(?:\d+(?:\.\d*)?|\.\d+)[ \t\r\n]*$/;

export function isNodes(value: Value): value is Nodes {
  return typeof value === "object";
}

export function stringValue(node: TreeNode, budget: StepBudget): string {
  const isParent = node instanceof ElementNode || node instanceof DocumentNode;
  budget.spend(STRING_STEPS * (isParent ? 1 + node.last - node.order : 1));
  const text = node.textContent;
  budget.spend(text.length);
  return text;
}

export function toString(value: Value, budget: StepBudget): string {
  if (isNodes(value)) return value.length === 0 ? "" : stringValue(value[0], budget);
  const text = typeof value === "number" ? formatNumber(value) : String(value);
  budget.spend(text.length);
  return text;
}

export function toNumber(value: Value, budget: StepBudget): number {
  if (typeof value === "number" || typeof value === "boolean") return Number(value);
  const text = toString(value, budget);
  return NUMBER.test(text) ? Number(text) : NaN;
}

export function toBoolean(value: Value): boolean {
  return isNodes(value) ? value.length > 0 : Boolean(value);
}

/** A number is written with as few digits as identify it, and never with an exponent. */
function formatNumber(number: number): string {
  const text = String(number), [, sign, first, rest = "", power] = /^(-?)(\d)(?:\.(\d+))?e(.+)$/.exec(text) ?? [];
  if (power === undefined) return text;
  const exponent = Number(power);
  return sign + (exponent < 0 ? `0.${"0".repeat(-exponent - 1)}${first}${rest}` : first + rest.padEnd(exponent, "0"));
}
