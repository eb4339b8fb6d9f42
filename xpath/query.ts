import { checkOptions, isObject, isString, OBJECT, type Rules } from "../base/arguments.ts";
import { quote, XmlError } from "../base/error.ts";
import { withDefaults } from "../base/limits.ts";
import { type IdIndex, indexIds, isXmlId } from "../tree/id-index.ts";
import { type DocumentNode, type ElementNode, isTreeNode } from "../tree/nodes.ts";
import type { XmlNode } from "../tree/types.ts";
import { Evaluator } from "./evaluator.ts";
import { CORE_FUNCTIONS } from "./functions.ts";
import { DEFAULT_XPATH_LIMITS, StepBudget, type XPathLimits } from "./limits.ts";
import { parseExpression } from "./syntax/parser.ts";
import { isNodes } from "./values.ts";

/** How an expression is evaluated. */
export interface XPathOptions {
  /** The namespace URI for each prefix in the expression. A name without a prefix is in no namespace. */
  namespaces?: Record<string, string>;
  /** Overrides of the default limits. */
  limits?: Partial<XPathLimits>;
}

const RULES: Rules<XPathOptions> = {
  namespaces: [
    (value) => isObject(value) && !(Symbol.iterator in value) && Object.values(value).every(isString),
    "an object whose values are URIs",
  ],
  limits: OBJECT,
};

/** An index lives as long as its tree, so that many calls of id() cost one pass. */
const idIndexes = /* @__PURE__ */ new WeakMap<DocumentNode, IdIndex>();

/**
 * Evaluates an XPath 1.0 expression of any type. A node-set comes as an array in document order.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { parse } from "@canonxml/c14n";
 * import { evaluate } from "@canonxml/c14n/xpath";
 *
 * assert.equal(evaluate(parse("<a><n>1</n><n>2</n></a>"), "sum(//n)"), 3);
 * ```
 *
 * @throws {XmlError} With the code `xpath` for a faulty expression, or `limit` for one that takes too much work.
 */
export function evaluate(
  context: XmlNode,
  expression: string,
  options: XPathOptions = {},
): XmlNode[] | string | number | boolean {
  if (!isTreeNode(context)) throw new TypeError("The context must be a node of a tree from parse");
  if (!isString(expression)) throw new TypeError("The expression must be a string");
  checkOptions(options, RULES);
  const limits = withDefaults(DEFAULT_XPATH_LIMITS, options.limits), budget = new StepBudget(limits);
  const namespaces = new Map(Object.entries(options.namespaces ?? {})), { document } = context;
  const parsed = parseExpression(expression, { namespaces, functions: CORE_FUNCTIONS }, limits);

  budget.admit(document.bytesRead);
  const evaluator = new Evaluator({ document, budget, elementById: (id) => elementById(document, id) });
  const value = evaluator.value(parsed, { node: context, position: 1, size: 1 });
  return isNodes(value) ? [...value] : value;
}

/**
 * Returns the nodes that an XPath 1.0 expression selects, in document order.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { canonicalizeToString, parse } from "@canonxml/c14n";
 * import { select } from "@canonxml/c14n/xpath";
 *
 * const document = parse('<a xmlns:p="urn:p"><p:b c="1"/></a>');
 * const subtree = "(//. | //@* | //namespace::*)[ancestor-or-self::x:b]";
 * const nodes = select(document, subtree, { namespaces: { x: "urn:p" } });
 * assert.equal(canonicalizeToString(document, { nodes }), '<p:b xmlns:p="urn:p" c="1"></p:b>');
 * ```
 *
 * @throws {XmlError} As {@link evaluate} does, and if the value is not a node-set.
 */
export function select(context: XmlNode, expression: string, options: XPathOptions = {}): XmlNode[] {
  const value = evaluate(context, expression, options);
  if (Array.isArray(value)) return value;
  const message = `The XPath expression ${quote(expression)} gives a ${typeof value}, not a node-set`;
  throw new XmlError("xpath", message, { line: 1, column: 1 });
}

/** Of two elements with one ID, the second counts as having none (5.2.1). */
function elementById(document: DocumentNode, id: string): ElementNode | undefined {
  if (!idIndexes.has(document)) idIndexes.set(document, indexIds(document, isXmlId));
  return idIndexes.get(document)!.get(id)?.[0];
}
