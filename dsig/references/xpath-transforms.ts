import { quote, XmlError } from "../../base/error.ts";
import { metered } from "../../base/meter.ts";
import { signatureError } from "../../keys/errors.ts";
import { bindingsInScope } from "../../tree/namespace-nodes.ts";
import { type DocumentNode, ElementNode, lastOrder, type TreeNode } from "../../tree/nodes.ts";
import { partitionPoint } from "../../tree/search.ts";
import { isInStartTag } from "../../xpath/axes.ts";
import { Evaluator } from "../../xpath/evaluator.ts";
import { CORE_FUNCTIONS, define } from "../../xpath/functions.ts";
import { StepBudget, type XPathLimits } from "../../xpath/limits.ts";
import type { Expression } from "../../xpath/syntax/expression.ts";
import { parseExpression } from "../../xpath/syntax/parser.ts";
import type { Nodes } from "../../xpath/values.ts";
import { FILTER_OPERATIONS } from "../algorithms.ts";
import { attributeOf, textOf } from "../syntax/elements.ts";
import { type NodeFilter, type Selection, subtree } from "./selection.ts";
import type { Targets } from "./targets.ts";
import { partsOfPointer } from "./uris.ts";

/** An XPath element twice: as it was authenticated, and as it stands in the document. */
export type XPathElement = readonly [signed: ElementNode, placed: ElementNode];

/**
 * The two XPath transforms, and XPointers. All the expressions of one call share one budget of steps, in
 * place of any meter.
 */
export class XPathTransforms {
  readonly budget: StepBudget;
  readonly #limits: XPathLimits;
  readonly #targetsIn: (document: DocumentNode) => Targets;

  constructor(limits: XPathLimits, targetsIn: (document: DocumentNode) => Targets) {
    this.budget = new StepBudget(limits);
    this.#limits = limits;
    this.#targetsIn = targetsIn;
  }

  /** XML Signature 1.1, 4.4.3.3: the subtrees that the first `xpointer()` part to find any selects, with comments. */
  point(uri: string, document: DocumentNode): Selection {
    const namespaces = new Map<string, string>();
    for (const [scheme, data] of partsOfPointer(uri)) {
      const [, prefix, namespace] = scheme === "xmlns" && /^([^\s=]+)\s*=\s*(.*)/s.exec(data) || [];
      if (prefix) namespaces.set(prefix, namespace);
      if (scheme !== "xpointer") continue;

      const tops = this.#select(
        parseExpression(data, { namespaces, functions: CORE_FUNCTIONS }, this.#limits),
        document,
      );
      if (tops.length === 1 && tops[0] instanceof ElementNode) return subtree(tops[0], true);
      if (tops.length > 0) return { top: document, comments: true, filters: [this.#subtrees(tops)] };
    }
    throw new XmlError("selection", `The XPointer ${quote(uri)} selects nothing`);
  }

  /** XML Signature 1.1, 6.6.3: a node stays if the expression is true for it. */
  xpath(element: XPathElement, document: DocumentNode): NodeFilter {
    const expression = this.#parse(element, document), evaluator = this.#evaluator(document);
    const test: NodeFilter = (node) =>
      metered(undefined, () => evaluator.isTrue(expression, { node, position: 1, size: 1 }));
    if (!looksOnlyAtElements(expression)) return test;
    // Most nodes are namespace nodes, and those of one element come together.
    let last: { parent: TreeNode; passes: boolean } | undefined;
    return (node) => {
      if (!isInStartTag(node)) return test(node);
      if (last?.parent !== node.parent) last = { parent: node.parent, passes: test(node) };
      return last.passes;
    };
  }

  /** XPath Filter 2.0, 3.4: starting from all nodes, each expression intersects, subtracts or adds whole subtrees. */
  filter(elements: readonly XPathElement[], document: DocumentNode): NodeFilter {
    const operations = elements.map((element) => {
      const operation = attributeOf(element[0], "Filter"), expression = this.#parse(element, document);
      if (!FILTER_OPERATIONS.includes(operation)) {
        throw signatureError(`There is no Filter ${quote(operation)}`);
      }
      const tops = this.#select(expression, document);
      return { operation, tops, covers: this.#subtrees(tops) };
    });

    const keeps: NodeFilter = (node) => {
      this.budget.spend(operations.length);
      return operations.reduce(
        (kept, { operation, covers }) =>
          operation === "union" ? kept || covers(node) : kept && covers(node) === (operation === "intersect"),
        true,
      );
    };
    // Below an element that is dropped, only an intersection or a union can bring a node back.
    keeps.dropsWhole = (element) =>
      !keeps(element) &&
      operations.every(({ operation, tops }) => operation === "subtract" || !holdsAny(element, tops));
    return keeps;
  }

  #select(expression: Expression, document: DocumentNode): Nodes {
    if (expression.type !== "node-set") throw new XmlError("xpath", "A Filter or XPointer must give a node-set");
    const context = { node: document, position: 1, size: 1 };
    return metered(undefined, () => this.#evaluator(document).value(expression, context) as Nodes);
  }

  /** It costs nothing for the rest of the document, which in a batch is nearly all. */
  #subtrees(tops: Nodes): NodeFilter {
    this.budget.spend(tops.length);
    const inTags = new Set<TreeNode>(tops.filter(isInStartTag));
    // The first order of each outermost subtree, and the first after it.
    const bounds: number[] = [];
    for (const top of tops) {
      if (!isInStartTag(top) && !(top.order < bounds.at(-1)!)) bounds.push(top.order, lastOrder(top) + 1);
    }

    return (node) => partitionPoint(bounds, (bound) => bound <= node.order) % 2 === 1 || inTags.has(node);
  }

  /**
   * The text is the authenticated one, and so are the prefixes that SignedInfo's method wrote. Exclusive drops the
   * others, which then come from the document. That cannot forge content: the digest must still match.
   */
  #parse([signed, placed]: XPathElement, document: DocumentNode): Expression {
    const inScope = [placed, signed].flatMap((element) => bindingsInScope(element, (work) => this.budget.spend(work)));
    this.budget.spend(inScope.length);
    const here = define("node-set", [], () => {
      if (placed.document !== document) throw new XmlError("xpath", "here() works only in the signature's document");
      return [placed];
    });
    const namespaces = new Map(inScope.map(({ prefix, uri }) => [prefix, uri]));
    return parseExpression(
      textOf(signed),
      { namespaces, functions: new Map(CORE_FUNCTIONS).set("here", here) },
      this.#limits,
    );
  }

  /** id() knows the same IDs as a URI does. */
  #evaluator(document: DocumentNode): Evaluator {
    const targets = this.#targetsIn(document);
    return new Evaluator({ document, budget: this.budget, elementById: (id) => targets.find(id) });
  }
}

/** Attributes and namespace nodes lie between the orders of their element and of the next node. */
function holdsAny(element: ElementNode, nodes: Nodes): boolean {
  return nodes[partitionPoint(nodes, ({ order }) => order <= element.order)]?.order < element.last + 1;
}

/** Whether an expression is sure to give one answer for all the attributes and namespace nodes of an element. */
function looksOnlyAtElements(expression: Expression): boolean {
  if (expression.isConstant) return true;
  if ("operands" in expression) return expression.operands.every(looksOnlyAtElements);
  if ("rest" in expression) {
    return [expression.first, ...expression.rest.map(({ operand }) => operand)].every(looksOnlyAtElements);
  }
  return expression.kind === "path" && expression.start.kind === "context" &&
    expression.steps[0].test.type === "element";
}
