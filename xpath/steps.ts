import type { TreeNode } from "../tree/nodes.ts";
import { endOf, isInStartTag, isReverse, passesTest, walkAxis } from "./axes.ts";
import type { Context } from "./context.ts";
import { NodeCollector } from "./document-order.ts";
import { OPERATION_STEPS, type StepBudget } from "./limits.ts";
import type { Axis, Expression, NodeTest, Step } from "./syntax/expression.ts";
import type { Nodes } from "./values.ts";

/** Tells whether a node passes a predicate. */
type PredicateTest = (predicate: Expression, context: Context) => boolean;

/** A walk longer than this is remembered, in case the next one starts from the same node, as in `item[../name]`. */
const LONG_WALK = 32;
/** Characters of a name or URI that are compared in one step. */
const CHARACTERS_PER_STEP = 256;

/** Takes location steps (XPath 1.0, 2.1), and does no more of each than its result needs. */
export class Stepper {
  readonly #budget: StepBudget;
  readonly #passes: PredicateTest;
  readonly #lastWalks = new Map<Step, { origin: TreeNode; nodes: Nodes }>();
  /** For a test of ancestors: the line of ancestors last asked about, and whether each or one above it passes. */
  readonly #ancestries = new Map<Step, { node: TreeNode; passes: boolean }[]>();

  constructor(budget: StepBudget, passes: PredicateTest) {
    this.#budget = budget;
    this.#passes = passes;
  }

  all(step: Step, origins: Nodes): Nodes {
    this.#budget.spend(OPERATION_STEPS + origins.length);
    if (origins.length === 1) return this.#from(step, origins[0], Infinity);
    const result = new NodeCollector(this.#budget);
    for (const origin of step.predicates.length === 0 ? covering(step.axis, origins) : origins) {
      for (const node of this.#from(step, origin, Infinity)) result.add(node);
    }
    return result.finish();
  }

  /** Whether the step leads to any node. */
  any(step: Step, origin: TreeNode): boolean {
    if (step.predicates.length > 0 || !step.axis.startsWith("ancestor")) return this.#from(step, origin, 1).length > 0;
    this.#budget.spend(OPERATION_STEPS * costOf(step.test));
    return (step.axis !== "ancestor" && passesTest(step.test, origin)) || this.#hasAncestor(step, origin);
  }

  filter(nodes: Nodes, predicates: readonly Expression[]): Nodes {
    for (let i = 0; i < predicates.length && nodes.length > 0; i++) {
      const size = nodes.length;
      nodes = nodes.filter((node, index) => this.#passes(predicates[i], { node, position: index + 1, size }));
    }
    return nodes;
  }

  /** A step is always taken with the same `enough`, so a remembered walk fits. */
  #from(step: Step, origin: TreeNode, enough: number): Nodes {
    const last = this.#lastWalks.size > 0 ? this.#lastWalks.get(step) : undefined;
    if (last?.origin === origin) return last.nodes;
    const spent = this.#budget.spent, { predicates } = step;
    const found = predicates.length > 0 && predicates.some(({ usesSize }) => usesSize)
      ? this.filter(this.#walk(step, [], origin, Infinity), predicates)
      : this.#walk(step, predicates, origin, enough);
    const nodes = found.length > 1 && isReverse(step.axis) ? found.toReversed() : found;
    if (this.#budget.spent - spent > LONG_WALK) this.#lastWalks.set(step, { origin, nodes });
    return nodes;
  }

  /** Applies predicates that do not need the size on the way, and ends when no later node can pass them. */
  #walk({ axis, test }: Step, predicates: readonly Expression[], origin: TreeNode, enough: number): Nodes {
    const nodes: TreeNode[] = [], positions = predicates.map(() => 0);
    const visit = (node: TreeNode): boolean => {
      let isLast = false;
      for (let i = 0; i < predicates.length; i++) {
        const predicate = predicates[i], position = ++positions[i];
        isLast ||= predicate.kind === "literal" && predicate.value === position;
        if (!this.#passes(predicate, { node, position, size: NaN })) return isLast;
      }
      return nodes.push(node) >= enough || isLast;
    };

    this.#budget.spend(OPERATION_STEPS);
    walkAxis(axis, origin, { test, budget: this.#budget, cost: costOf(test), visit });
    return nodes;
  }

  /** Subsets ask this of every node in turn. Keeping the last line of ancestors makes the cost independent of depth. */
  #hasAncestor(step: Step, node: TreeNode): boolean {
    const line = this.#ancestries.get(step) ?? [], missing: TreeNode[] = [];
    if (line.length === 0) this.#ancestries.set(step, line);
    for (let ancestor = node.parent; ancestor; ancestor = ancestor.parent) {
      while (line.length > 0 && line[line.length - 1].node.order > ancestor.order) line.pop();
      if (line.at(-1)?.node === ancestor) break;
      missing.push(ancestor);
    }
    this.#budget.spend(OPERATION_STEPS * missing.length * costOf(step.test));
    for (const ancestor of missing.reverse()) {
      line.push({ node: ancestor, passes: line.at(-1)?.passes || passesTest(step.test, ancestor) });
    }
    return node.parent !== undefined && line[line.length - 1].passes;
  }
}

function costOf({ localName = "", namespace = "" }: NodeTest): number {
  return 1 + Math.floor((localName.length + namespace.length) / CHARACTERS_PER_STEP);
}

/** Leaves out the origins whose axis lies within that of another, so that no node is visited again and again. */
function covering(axis: Axis, origins: Nodes): Nodes {
  switch (axis) {
    case "preceding":
      return origins.slice(-1);
    case "following":
      return origins.length > 0 ? [origins.reduce((a, b) => endOf(b) < endOf(a) ? b : a)] : origins;
    case "preceding-sibling":
      return lastOfEachParent(origins);
    case "following-sibling":
      return lastOfEachParent(origins.toReversed());
    case "descendant":
    case "descendant-or-self":
      return outermost(origins);
    default:
      return origins;
  }
}

function lastOfEachParent(nodes: Nodes): Nodes {
  return [...new Map(nodes.filter((node) => !isInStartTag(node)).map((node) => [node.parent, node])).values()];
}

function outermost(nodes: Nodes): Nodes {
  let coveredUpTo = -1;
  return nodes.filter((node) => {
    if (isInStartTag(node)) return true;
    if (node.order <= coveredUpTo) return false;
    coveredUpTo = endOf(node);
    return true;
  });
}
