import type { TreeNode } from "../tree/nodes.ts";
import type { StepBudget } from "./limits.ts";
import type { Nodes } from "./values.ts";

/** What it costs to look a node up in a set, and to sort it in. */
const DISORDER_STEPS = 8;

/** Gathers nodes into a node-set. As long as they come in document order, that costs nothing. */
export class NodeCollector {
  readonly #budget: StepBudget;
  readonly #nodes: TreeNode[] = [];
  #lastOrder = -1;
  /** The nodes so far, once one has come out of order. */
  #seen: Set<TreeNode> | undefined;

  constructor(budget: StepBudget) {
    this.#budget = budget;
  }

  add(node: TreeNode): void {
    if (!this.#seen) {
      const order = node.order;
      if (order > this.#lastOrder) this.#nodes.push(node);
      if (order >= this.#lastOrder) {
        this.#lastOrder = order;
        return;
      }
      this.#budget.spend(DISORDER_STEPS * this.#nodes.length);
      this.#seen = new Set(this.#nodes);
    }
    this.#budget.spend(DISORDER_STEPS);
    this.#seen.add(node);
  }

  finish(): Nodes {
    if (!this.#seen) return this.#nodes;
    const sorted = [...this.#seen].sort((a, b) => a.order - b.order);
    return sorted.filter((node, i) => i === 0 || node.order !== sorted[i - 1].order);
  }
}

export function union(a: Nodes, b: Nodes, budget: StepBudget): Nodes {
  budget.spend(a.length + b.length);
  const merged: TreeNode[] = [];
  let i = 0, j = 0;
  while (i < a.length || j < b.length) {
    if (i < a.length && j < b.length && a[i].order === b[j].order) j++;
    merged.push(j === b.length || (i < a.length && a[i].order < b[j].order) ? a[i++] : b[j++]);
  }
  return merged;
}
