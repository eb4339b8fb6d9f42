import type { Context, Environment, XPathFunction } from "./context.ts";
import { union } from "./document-order.ts";
import { OPERATION_STEPS, type StepBudget } from "./limits.ts";
import { calculate, Comparer } from "./operators.ts";
import { Stepper } from "./steps.ts";
import type { Expression, Step } from "./syntax/expression.ts";
import { type Nodes, toBoolean, toNumber, toString, type Value } from "./values.ts";

/** Evaluates expressions in one document. */
export class Evaluator {
  readonly #environment: Environment;
  readonly #budget: StepBudget;
  readonly #stepper: Stepper;
  readonly #comparer: Comparer;
  /** Parts of predicates that need no context are evaluated once. */
  readonly #constants = new Map<Expression, Value>();

  constructor(environment: Environment) {
    this.#environment = environment;
    this.#budget = environment.budget;
    this.#comparer = new Comparer(this.#budget);
    // A predicate that is a number tests the position (2.4).
    this.#stepper = new Stepper(
      this.#budget,
      (predicate, context) =>
        predicate.type === "number"
          ? this.value(predicate, context) === context.position
          : this.isTrue(predicate, context),
    );
  }

  value(expression: Expression, context: Context): Value {
    this.#budget.spend(OPERATION_STEPS);
    if (expression.kind === "literal") return expression.value;
    if (!expression.isConstant) return this.#compute(expression, context);
    const value = this.#constants.get(expression) ?? this.#compute(expression, context);
    this.#constants.set(expression, value);
    return value;
  }

  /** The same as converting `value` to a boolean, but the last step of a path ends at its first node. */
  isTrue(expression: Expression, context: Context): boolean {
    if (expression.kind !== "path" || expression.isConstant) return toBoolean(this.value(expression, context));
    const { start, steps } = expression, last = steps[steps.length - 1];
    if (start.kind === "context" && steps.length === 1) return this.#stepper.any(last, context.node);
    return this.#path(start, steps.slice(0, -1), context).some((origin) => this.#stepper.any(last, origin));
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
          (left, { operator, operand }) => this.#comparer.compare(operator, left, this.value(operand, context)),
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
        return this.#stepper.filter(this.#nodes(expression.operand, context), expression.predicates);
      case "path":
        return this.#path(expression.start, expression.steps, context);
    }
  }

  #path(start: Expression, steps: readonly Step[], context: Context): Nodes {
    return steps.reduce((nodes, step) => this.#stepper.all(step, nodes), this.#nodes(start, context));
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
}
