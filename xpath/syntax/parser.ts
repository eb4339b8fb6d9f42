import { quote } from "../../base/error.ts";
import { limitError } from "../../base/limits.ts";
import { XML_NAMESPACE } from "../../parser/tags/namespaces.ts";
import type { XPathFunction } from "../context.ts";
import type { XPathLimits } from "../limits.ts";
import { AXES, type Axis, type Expression, type NodeTest, type Operation, type Step } from "./expression.ts";
import { Lexer } from "./lexer.ts";

/** What the names in an expression refer to. */
interface Vocabulary {
  readonly namespaces: ReadonlyMap<string, string>;
  readonly functions: ReadonlyMap<string, XPathFunction>;
}

/** [21] OrExpr to [26] MultiplicativeExpr, from the loosest to the tightest. */
const PRECEDENCE = [
  { kind: "or", operators: ["or"] },
  { kind: "and", operators: ["and"] },
  { kind: "comparison", operators: ["=", "!="] },
  { kind: "comparison", operators: ["<", "<=", ">", ">="] },
  { kind: "arithmetic", operators: ["+", "-"] },
  { kind: "arithmetic", operators: ["*", "div", "mod"] },
] as const;

/** [38] NodeType */
const NODE_TYPES = ["comment", "text", "processing-instruction", "node"];

const ROOT: Expression = { kind: "root", type: "node-set", isConstant: true };
const CONTEXT: Expression = { kind: "context", type: "node-set", isConstant: false };
const ANY_DEPTH: Step = { axis: "descendant-or-self", test: {}, predicates: [] };

/** An expression needs of its context whatever its operands need. */
function needsOf(all: readonly Expression[]): Pick<Expression, "isConstant" | "usesSize"> {
  return { isConstant: all.every(({ isConstant }) => isConstant), usesSize: all.some(({ usesSize }) => usesSize) };
}

/** `[position() = 3]` is `[3]`, at which a walk can end. */
function simplifyPredicate(predicate: Expression): Expression {
  if (predicate.kind !== "comparison" || predicate.rest.length > 1) return predicate;
  const { first, rest: [{ operator, operand }] } = predicate;
  return first.kind === "call" && first.callee.reads === "position" && operator === "=" && operand.type === "number"
    ? operand
    : predicate;
}

export function parseExpression(text: string, vocabulary: Vocabulary, limits: XPathLimits): Expression {
  return new ExpressionParser(text, vocabulary, limits).whole();
}

class ExpressionParser {
  readonly #lexer: Lexer;
  readonly #vocabulary: Vocabulary;
  readonly #limits: XPathLimits;
  #depth = 0;

  constructor(text: string, vocabulary: Vocabulary, limits: XPathLimits) {
    this.#lexer = new Lexer(text);
    this.#vocabulary = vocabulary;
    this.#limits = limits;
  }

  whole(): Expression {
    const expression = this.#binary(0);
    if (this.#lexer.token.kind !== "end") this.#lexer.unexpected("an operator or the end");
    return expression;
  }

  /** [14] Expr, inside brackets of any kind. */
  #nested(): Expression {
    if (++this.#depth > this.#limits.xpathDepth) {
      throw limitError("The nesting of the XPath expression", this.#limits, "xpathDepth");
    }
    const expression = this.#binary(0);
    this.#depth--;
    return expression;
  }

  #binary(level: number): Expression {
    if (level === PRECEDENCE.length) return this.#unary();
    const { kind, operators } = PRECEDENCE[level], first = this.#binary(level + 1), rest: Operation[] = [];
    while (operators.some((operator) => operator === this.#lexer.token.text)) {
      rest.push({ operator: this.#lexer.take().text, operand: this.#binary(level + 1) });
    }
    if (rest.length === 0) return first;
    const operands = [first, ...rest.map(({ operand }) => operand)], needs = needsOf(operands);
    if (kind === "or" || kind === "and") return { kind, operands, type: "boolean", ...needs };
    return { kind, first, rest, type: kind === "comparison" ? "boolean" : "number", ...needs };
  }

  /** [27] UnaryExpr */
  #unary(): Expression {
    let signs = 0;
    while (this.#lexer.skip("-")) signs++;
    const operand = this.#union();
    if (signs === 0) return operand;
    return { kind: "sign", factor: signs % 2 ? -1 : 1, operand, type: "number", ...needsOf([operand]) };
  }

  /** [18] UnionExpr */
  #union(): Expression {
    const operands = [this.#path()];
    while (this.#lexer.token.text === "|") {
      const { index } = this.#lexer.take();
      operands.push(this.#path());
      for (const operand of operands.slice(-2)) this.#requireNodes(operand, 'Each side of "|"', index);
    }
    if (operands.length === 1) return operands[0];
    return { kind: "union", operands, type: "node-set", ...needsOf(operands) };
  }

  /** [19] PathExpr */
  #path(): Expression {
    const lexer = this.#lexer, steps: Step[] = [];
    let start = ROOT;
    if (lexer.skip("/")) {
      if (!this.#seesStep()) return ROOT;
      steps.push(this.#step());
    } else if (this.#seesStep()) {
      start = CONTEXT;
      steps.push(this.#step());
    } else if (lexer.token.text !== "//") start = this.#filter();

    while (lexer.token.text === "/" || lexer.token.text === "//") {
      const { text, index } = lexer.take(), step = this.#step();
      this.#requireNodes(start, `What stands before "${text}"`, index);
      if (text === "/") steps.push(step);
      else if (step.axis === "child" && step.predicates.length === 0) steps.push({ ...step, axis: "descendant" });
      else steps.push(ANY_DEPTH, step);
    }
    return steps.length === 0 ? start : { kind: "path", start, steps, type: "node-set", ...needsOf([start]) };
  }

  #seesStep(): boolean {
    const { kind, text } = this.#lexer.token;
    if (kind !== "name") return text === "." || text === ".." || text === "@" || text === "*";
    return this.#lexer.following.text !== "(" || NODE_TYPES.includes(text);
  }

  /** [4] Step */
  #step(): Step {
    const lexer = this.#lexer;
    if (lexer.skip(".")) return { axis: "self", test: {}, predicates: [] };
    if (lexer.skip("..")) return { axis: "parent", test: {}, predicates: [] };
    let axis: Axis = "child";
    if (lexer.skip("@")) axis = "attribute";
    else if (lexer.token.kind === "name" && lexer.following.text === "::") {
      const { text, index } = lexer.take();
      axis = AXES.find((name) => name === text) ?? lexer.fail(`There is no axis ${quote(text)}`, index);
      lexer.take();
    }
    return { axis, test: this.#nodeTest(axis), predicates: this.#predicates() };
  }

  /** [7] NodeTest. A name or "*" matches only the principal node type of the axis (2.3). */
  #nodeTest(axis: Axis): NodeTest {
    const lexer = this.#lexer, type = axis === "attribute" || axis === "namespace" ? axis : "element";
    if (lexer.skip("*")) return { type };
    if (lexer.token.kind !== "name") lexer.unexpected('a name, "*" or a node test such as text()');
    const { text, index } = lexer.take();
    if (NODE_TYPES.includes(text) && lexer.skip("(")) return this.#typeTest(text);

    const colon = text.indexOf(":"), localName = text.slice(colon + 1);
    const namespace = colon < 0 ? "" : this.#namespaceOf(text.slice(0, colon), index);
    return { type, namespace, localName: localName === "*" ? undefined : localName };
  }

  #typeTest(type: string): NodeTest {
    const lexer = this.#lexer, hasTarget = type === "processing-instruction" && lexer.token.kind === "literal";
    const localName = hasTarget ? lexer.take().text.slice(1, -1) : undefined;
    lexer.expect(")");
    return type === "node" ? {} : { type, localName };
  }

  #namespaceOf(prefix: string, index: number): string {
    const uri = prefix === "xml" ? XML_NAMESPACE : this.#vocabulary.namespaces.get(prefix);
    return uri ?? this.#lexer.fail(`The prefix ${quote(prefix)} is not bound by the option namespaces`, index);
  }

  /** [8] Predicate, any number of times. */
  #predicates(): Expression[] {
    const predicates: Expression[] = [];
    while (this.#lexer.skip("[")) {
      predicates.push(simplifyPredicate(this.#nested()));
      this.#lexer.expect("]");
    }
    return predicates;
  }

  /** [20] FilterExpr */
  #filter(): Expression {
    const operand = this.#primary(), { index } = this.#lexer.token, predicates = this.#predicates();
    if (predicates.length === 0) return operand;
    this.#requireNodes(operand, "What stands before a predicate", index);
    return { kind: "filter", operand, predicates, type: "node-set", ...needsOf([operand]) };
  }

  /** [15] PrimaryExpr */
  #primary(): Expression {
    const lexer = this.#lexer, { kind, text, index } = lexer.token;
    if (kind === "name") return this.#call();
    if (kind === "number" || kind === "literal") {
      lexer.take();
      return kind === "number"
        ? { kind: "literal", value: Number(text), type: "number", isConstant: true }
        : { kind: "literal", value: text.slice(1, -1), type: "string", isConstant: true };
    }
    if (text === "$") lexer.fail(`The variable ${quote(`$${lexer.following.text}`)} is not bound`, index);
    if (!lexer.skip("(")) lexer.unexpected("an expression");
    const inner = this.#nested();
    lexer.expect(")");
    return inner;
  }

  /** [16] FunctionCall */
  #call(): Expression {
    const lexer = this.#lexer, { text: name, index } = lexer.take(), operands: Expression[] = [];
    const callee = this.#vocabulary.functions.get(name) ?? lexer.fail(`There is no function ${quote(name)}`, index);
    lexer.expect("(");
    if (lexer.token.text !== ")") {
      do operands.push(this.#nested()); while (lexer.skip(","));
    }
    lexer.expect(")");

    const { takes, least = takes.length, repeats, reads, returns } = callee;
    if (operands.length < least || (operands.length > takes.length && !repeats)) {
      const count = repeats ? `at least ${least}` : least < takes.length ? `${least} or ${takes.length}` : least;
      lexer.fail(`The function ${name}() takes ${count} argument(s), not ${operands.length}`, index);
    }
    // In every core function whose only argument is optional, it defaults to the context node (4).
    if (operands.length === 0 && takes.length > 0) operands.push(CONTEXT);
    if (takes[0] === "node-set") this.#requireNodes(operands[0], `The argument of ${name}()`, index);
    const { isConstant, usesSize } = needsOf(operands);
    return {
      kind: "call",
      callee,
      operands,
      type: returns,
      isConstant: isConstant && !reads,
      usesSize: usesSize || reads === "size",
    };
  }

  #requireNodes({ type }: Expression, what: string, index: number): void {
    if (type !== "node-set") this.#lexer.fail(`${what} must be a node-set, not a ${type}`, index);
  }
}
