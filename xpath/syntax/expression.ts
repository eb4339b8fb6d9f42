// The tree of an XPath 1.0 expression. Chains of operators are flat, so that only real nesting costs stack.
import type { XPathFunction } from "../context.ts";
import type { ValueType } from "../values.ts";

/** [6] AxisName */
export const AXES = [
  "ancestor",
  "ancestor-or-self",
  "attribute",
  "child",
  "descendant",
  "descendant-or-self",
  "following",
  "following-sibling",
  "namespace",
  "parent",
  "preceding",
  "preceding-sibling",
  "self",
] as const;

export type Axis = typeof AXES[number];

/** [7] NodeTest. What is left out matches anything. The name of a processing instruction is its target. */
export interface NodeTest {
  readonly type?: string;
  readonly localName?: string;
  readonly namespace?: string;
}

/** [4] Step */
export interface Step {
  readonly axis: Axis;
  readonly test: NodeTest;
  readonly predicates: readonly Expression[];
}

export interface Operation {
  readonly operator: string;
  readonly operand: Expression;
}

type Form =
  | { readonly kind: "literal"; readonly value: string | number }
  | { readonly kind: "root" | "context" }
  | { readonly kind: "call"; readonly callee: XPathFunction; readonly operands: readonly Expression[] }
  | { readonly kind: "or" | "and" | "union"; readonly operands: readonly Expression[] }
  | { readonly kind: "comparison" | "arithmetic"; readonly first: Expression; readonly rest: readonly Operation[] }
  | { readonly kind: "sign"; readonly factor: number; readonly operand: Expression }
  | { readonly kind: "filter"; readonly operand: Expression; readonly predicates: readonly Expression[] }
  | { readonly kind: "path"; readonly start: Expression; readonly steps: readonly Step[] };

/** [14] Expr. With no variables, the type of every expression is known before it is evaluated. */
export type Expression = Form & {
  readonly type: ValueType;
  /** Whether the value is the same for every context in one document. */
  readonly isConstant: boolean;
  /** Whether it calls last(), other than in a predicate of its own. */
  readonly usesSize?: boolean;
};
