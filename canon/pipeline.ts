import { Budget } from "../base/budget.ts";
import { XmlError } from "../base/error.ts";
import type { Handler } from "../parser/events.ts";
import { DOCTYPE_REJECTED } from "../parser/options.ts";
import { Parser } from "../parser/parser.ts";
import { relativeNamespaceError } from "../parser/tags/namespace-resolver.ts";
import { ElementNode, type Parent } from "../tree/nodes.ts";
import { replay, type ReplayOptions } from "../tree/replay.ts";
import { PrefixRewriter } from "./c14n2/prefix-rewriter.ts";
import { QNameContent } from "./c14n2/qname-content.ts";
import { Trimmer } from "./c14n2/trimmer.ts";
import type { Settings } from "./settings.ts";
import { Inheritance } from "./subset/inheritance.ts";
import { toNodeSet } from "./subset/node-set.ts";
import { Subset } from "./subset/subset.ts";
import { NodeSetWriter } from "./writing/node-set-writer.ts";
import type { Output } from "./writing/output.ts";
import { SubtreeWriter } from "./writing/subtree-writer.ts";

/** Makes a parser that writes the canonical form of what it reads. */
export function canonicalParser(settings: Settings, output: Output): Parser {
  const budget = new Budget(settings.limits);
  return new Parser(pipeline(settings, output, budget), settings.options, settings, budget);
}

/** Writes the canonical form of a document or element of a tree. `skips` names subtrees that have none of `nodes`. */
export function writeTree(top: Parent, settings: Settings, output: Output, skips?: ReplayOptions["skips"]): void {
  const { document, document: { hasDoctype, relativeNamespace } } = top;
  const { comments, options: { nodes, doctype, include } } = settings;
  if (hasDoctype && doctype === "reject") throw new XmlError("policy", DOCTYPE_REJECTED);
  if (relativeNamespace && settings.refuseRelativeNamespaces) throw relativeNamespaceError(relativeNamespace);

  const budget = new Budget(settings.limits);
  budget.document = document;
  if (top.order <= document.root.order && !include) output.expect(document.bytesRead);
  if (!nodes) return replay(top, pipeline(settings, output, budget, top), { comments, stops: stopsOf(settings) });

  const set = toNodeSet(nodes, top, budget);
  const writer = new NodeSetWriter(output, budget, settings, set, document);
  replay(top, writer, { comments, skips, shows: (order) => set.has(document.nodeAt(order)) });
}

/** The elements that the filters look for, or undefined if they must see everything. */
function stopsOf({ method, options: { include, exclude = [] } }: Settings): number[] | undefined {
  if (include || method === "c14n2" || !exclude.every((entry) => entry instanceof ElementNode)) return undefined;
  return exclude.map(({ order }) => order).sort((a, b) => a - b);
}

/** Events pass the subset, trimming, QName content and prefix rewriting, as far as asked for, and then the writer. */
export function pipeline(settings: Settings, output: Output, budget: Budget, tree?: Parent): Handler {
  const { options, limits } = settings, inheritance = new Inheritance(settings.method, budget);
  let handler: Handler = new SubtreeWriter(output, budget, settings);
  const rewriter = options.prefixRewrite === "sequential" ? new PrefixRewriter(handler, limits) : undefined;
  handler = rewriter ?? handler;
  if (options.qnameAware) handler = new QNameContent(handler, options.qnameAware, limits, rewriter);
  if (options.trimText) handler = new Trimmer(handler, limits, inheritance);
  const isPart = options.include || options.exclude || tree instanceof ElementNode;
  return isPart ? new Subset(handler, settings, inheritance, tree) : handler;
}
