// What an expression is evaluated in (XPath 1.0, 1).
import type { DocumentNode, ElementNode, TreeNode } from "../tree/nodes.ts";
import type { StepBudget } from "./limits.ts";
import type { Value, ValueType } from "./values.ts";

export interface Context {
  readonly node: TreeNode;
  readonly position: number;
  readonly size: number;
}

/** What an evaluation needs beside the context. */
export interface Environment {
  readonly document: DocumentNode;
  readonly budget: StepBudget;
  elementById(id: string): ElementNode | undefined;
}

export interface XPathFunction {
  readonly returns: ValueType;
  /** The types to which the arguments are converted. */
  readonly takes: readonly (ValueType | "object")[];
  /** The fewest arguments, if some are optional. */
  readonly least?: number;
  /** Whether the last argument may come again. */
  readonly repeats?: boolean;
  /** The part of the context that it reads by itself. */
  readonly reads?: keyof Context;
  call(values: Value[], context: Context, environment: Environment): Value;
}
