import { lastOrder, type TreeNode } from "../parser/tree/nodes.ts";
import { isInStartTag, isReverse, passesTest, walkAxis } from "./axes.ts";
import { NodeCollector, union } from "./document-order.ts";
import type { Context, Environment, XPathFunction } from "./functions.ts";
import type { StepBudget } from "./limits.ts";
import { calculate, compareValues } from "./operators.ts";
import type { Expression, Step } from "./syntax.ts";
import { type Nodes, toBoolean, toNumber, toString, type Value } from "./values.ts";

/** Evaluating an expression, or starting a walk, costs about as much as this many visits of a node. */
const OPERATION_STEPS = 2;

/** Evaluates expressions in one document. */
export class Evaluator {
  readonly #environment: Environment;
  readonly #budget: StepBudget;
  /** Parts of predicates that need no context are evaluated once. */
  readonly #constants = new Map<Expression, Value>();
  /** For a test of ancestors: the line of ancestors last asked about, and whether each or one above it passes. */
  readonly #ancestries = new Map<Step, { node: TreeNode; passes: boolean }[]>();

  constructor(environment: Environment) {
    this.#environment = environment;
    this.#budget = environment.budget;
  }

  value(expression: Expression, context: Context): Value {
    this.#budget.spend(OPERATION_STEPS);
    if (expression.kind === "literal") return expression.value;
    if (!expression.isConstant) return this.#compute(expression, context);
    const value = this.#constants.get(expression) ?? this.#compute(expression, context);
    this.#constants.set(expression, value);
    return value;
  }

  /** The same as converting `value` to a boolean, but a path of one step ends at its first node. */
  isTrue(expression: Expression, context: Context): boolean {
    const isOneStep = expression.kind === "path" && expression.start.kind === "context" &&
      expression.steps.length === 1;
    if (!isOneStep || expression.steps[0].predicates.length > 0) return toBoolean(this.value(expression, context));
    const step = expression.steps[0];
    if (!step.axis.startsWith("ancestor")) return this.#matches(step, context.node, 1).length > 0;
    return (step.axis !== "ancestor" && passesTest(step.test, context.node)) || this.#hasAncestor(step, context.node);
  }

  #compute(expression: Exclude<Expression, { kind: "literal" }>, context: Context): Value {
    switch (expression.kind) {
      case "root":
        return [this.#environment.document];
      case "context":
        return [context.node];
      case "or":
        return expression.operands.some((operand) => this.isTrue(operand, context));
      case "and":
        return expression.operands.every((operand) => this.isTrue(operand, context));
      case "union":
        return expression.operands.reduce<Nodes>(
          (all, next) => union(all, this.#nodes(next, context), this.#budget),
          [],
        );
      case "comparison":
        return expression.rest.reduce(
          (left, { operator, operand }) => compareValues(operator, left, this.value(operand, context), this.#budget),
          this.value(expression.first, context),
        );
      case "arithmetic":
        return expression.rest.reduce(
          (left, { operator, operand }) => calculate(operator, left, this.#number(operand, context)),
          this.#number(expression.first, context),
        );
      case "sign":
        return expression.factor * this.#number(expression.operand, context);
      case "call":
        return this.#call(expression.callee, expression.operands, context);
      case "filter":
        return this.#filter(this.#nodes(expression.operand, context), expression.predicates);
      case "path":
        return expression.steps.reduce(
          (nodes, step) => this.#step(step, nodes),
          this.#nodes(expression.start, context),
        );
    }
  }

  #nodes(expression: Expression, context: Context): Nodes {
    return this.value(expression, context) as Nodes;
  }

  #number(expression: Expression, context: Context): number {
    return toNumber(this.value(expression, context), this.#budget);
  }

  #call(callee: XPathFunction, operands: readonly Expression[], context: Context): Value {
    const values = operands.map((operand, i) => {
      const type = callee.takes[Math.min(i, callee.takes.length - 1)];
      if (type === "boolean") return this.isTrue(operand, context);
      if (type === "number") return this.#number(operand, context);
      return type === "string" ? toString(this.value(operand, context), this.#budget) : this.value(operand, context);
    });
    return callee.call(values, context, this.#environment);
  }

  /** A predicate that is a number tests the position (2.4). */
  #filter(nodes: Nodes, predicates: readonly Expression[]): Nodes {
    for (let i = 0; i < predicates.length && nodes.length > 0; i++) {
      const predicate = predicates[i], size = nodes.length;
      nodes = nodes.filter((node, index) => {
        const context = { node, position: index + 1, size };
        return predicate.type === "number"
          ? this.value(predicate, context) === index + 1
          : this.isTrue(predicate, context);
      });
    }
    return nodes;
  }

  #step(step: Step, origins: Nodes): Nodes {
    this.#budget.spend(OPERATION_STEPS);
    if (origins.length === 1) return this.#stepFrom(step, origins[0]);
    const result = new NodeCollector(this.#budget);
    const coversSubtree = step.axis.startsWith("descendant") && step.predicates.length === 0;
    let coveredUpTo = -1;
    for (const origin of origins) {
      if (coversSubtree && !isInStartTag(origin)) {
        this.#budget.spend(1);
        if (origin.order <= coveredUpTo) continue;
        coveredUpTo = lastOrder(origin);
      }
      for (const node of this.#stepFrom(step, origin)) result.add(node);
    }
    return result.finish();
  }

  #stepFrom(step: Step, origin: TreeNode): Nodes {
    const first = step.predicates.at(0);
    const enough = first?.kind === "literal" && typeof first.value === "number" ? first.value : Infinity;
    const nodes = this.#filter(this.#matches(step, origin, enough), step.predicates);
    return nodes.length > 1 && isReverse(step.axis) ? nodes.toReversed() : nodes;
  }

  /** The nodes of the axis that pass the node test, nearest first, until there are enough. */
  #matches({ axis, test }: Step, origin: TreeNode, enough: number): Nodes {
    const nodes: TreeNode[] = [];
    let steps = OPERATION_STEPS;
    walkAxis(axis, origin, this.#budget, (node) => {
      steps++;
      return passesTest(test, node) && nodes.push(node) >= enough;
    });
    this.#budget.spend(steps);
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
    this.#budget.spend(OPERATION_STEPS * (1 + missing.length));
    for (const ancestor of missing.reverse()) {
      line.push({ node: ancestor, passes: line.at(-1)?.passes || passesTest(step.test, ancestor) });
    }
    return node.parent !== undefined && line[line.length - 1].passes;
  }
}
