// The core function library (XPath 1.0, 4). A character is a code point, not a UTF-16 unit.
import { splitAtSpace } from "../base/characters.ts";
import { tooLarge } from "../base/limits.ts";
import { XML_NAMESPACE } from "../parser/tags/namespaces.ts";
import { ElementNode, type TreeNode } from "../tree/nodes.ts";
import { localNameOf, namespaceOf } from "./axes.ts";
import type { Context, Environment, XPathFunction } from "./context.ts";
import { NodeCollector } from "./document-order.ts";
import { isNodes, type Nodes, stringValue, toNumber, toString, type Value, type ValueType } from "./values.ts";

interface Types {
  "node-set": Nodes;
  string: string;
  number: number;
  boolean: boolean;
  object: Value;
}

/** Taking a string apart costs this many steps for each character. */
const CHARACTER_STEPS = 3;
/** A search may compare each character of the one string with each of the other, this many in a step. */
const COMPARISONS_PER_STEP = 64;

export function define<Returns extends ValueType, const Takes extends readonly (keyof Types)[]>(
  returns: Returns,
  takes: Takes,
  call: (values: { [I in keyof Takes]: Types[Takes[I]] }, context: Context, environment: Environment) => Types[Returns],
  traits?: Pick<XPathFunction, "least" | "repeats" | "reads">,
): XPathFunction {
  return { returns, takes, call: call as unknown as XPathFunction["call"], ...traits };
}

const OPTIONAL = { least: 0 };

function ofFirstNode(name: (node: TreeNode) => string): XPathFunction {
  return define("string", ["node-set"], ([nodes]) => nodes.length > 0 ? name(nodes[0]) : "", OPTIONAL);
}

function searching<Returns extends ValueType>(
  returns: Returns,
  result: (index: number, text: string, part: string) => Types[Returns],
): XPathFunction {
  return define(returns, ["string", "string"], ([text, part], _, { budget }) => {
    budget.spend(Math.floor(Math.max(0, text.length - part.length) * part.length / COMPARISONS_PER_STEP));
    return result(text.indexOf(part), text, part);
  });
}

function characters(text: string, { budget }: Environment): string[] {
  budget.spend(CHARACTER_STEPS * text.length);
  return [...text];
}

function id([value]: readonly [Value], _: Context, environment: Environment): Nodes {
  const { budget } = environment, found = new NodeCollector(budget);
  for (const text of isNodes(value) ? value.map((node) => stringValue(node, budget)) : [toString(value, budget)]) {
    for (const token of splitAtSpace(text)) {
      const element = environment.elementById(token);
      if (element) found.add(element);
    }
  }
  return found.finish();
}

function concat(texts: readonly string[]): string {
  try {
    return texts.join("");
  } catch {
    throw tooLarge("a string", texts.reduce((length, text) => length + text.length, 0));
  }
}

function substring([text, start, length]: readonly [string, number, number?], _: Context, env: Environment): string {
  const first = Math.round(start), end = length === undefined ? Infinity : first + Math.round(length);
  return characters(text, env).filter((_, index) => index + 1 >= first && index + 1 < end).join("");
}

function translate([text, from, to]: readonly [string, string, string], _: Context, env: Environment): string {
  const replacements = characters(to, env), table = new Map<string, string>();
  characters(from, env).forEach((character, i) => table.has(character) || table.set(character, replacements[i] ?? ""));
  return characters(text, env).map((character) => table.get(character) ?? character).join("");
}

function lang([wanted]: readonly [string], context: Context, { budget }: Environment): boolean {
  for (let node: TreeNode | undefined = context.node; node; node = node.parent) {
    if (!(node instanceof ElementNode)) continue;
    budget.spend(1 + node.attributes.length);
    const language = node.getAttribute("lang", XML_NAMESPACE);
    if (language === undefined) continue;
    budget.spend(language.length);
    return `${language}-`.toLowerCase().startsWith(`${wanted}-`.toLowerCase());
  }
  return false;
}

function sum([nodes]: readonly [Nodes], _: Context, { budget }: Environment): number {
  return nodes.reduce((total, node) => total + toNumber([node], budget), 0);
}

export const CORE_FUNCTIONS: ReadonlyMap<string, XPathFunction> = /* @__PURE__ */ new Map(Object.entries({
  "last": define("number", [], (_, { size }) => size, { reads: "size" }),
  "position": define("number", [], (_, { position }) => position, { reads: "position" }),
  "count": define("number", ["node-set"], ([nodes]) => nodes.length),
  "id": define("node-set", ["object"], id),
  "local-name": ofFirstNode(localNameOf),
  "namespace-uri": ofFirstNode(namespaceOf),
  "name": ofFirstNode((node) => node.type === "element" || node.type === "attribute" ? node.name : localNameOf(node)),

  "string": define("string", ["string"], ([text]) => text, OPTIONAL),
  "concat": define("string", ["string", "string"], concat, { repeats: true }),
  "starts-with": define("boolean", ["string", "string"], ([text, start]) => text.startsWith(start)),
  "contains": searching("boolean", (index) => index >= 0),
  "substring-before": searching("string", (index, text) => index < 0 ? "" : text.slice(0, index)),
  "substring-after": searching("string", (index, text, part) => index < 0 ? "" : text.slice(index + part.length)),
  "substring": define("string", ["string", "number", "number"], substring, { least: 2 }),
  "string-length": define("number", ["string"], ([text], _, env) => characters(text, env).length, OPTIONAL),
  "normalize-space": define("string", ["string"], ([text]) => splitAtSpace(text).join(" "), OPTIONAL),
  "translate": define("string", ["string", "string", "string"], translate),

  "boolean": define("boolean", ["boolean"], ([truth]) => truth),
  "not": define("boolean", ["boolean"], ([truth]) => !truth),
  "true": define("boolean", [], () => true),
  "false": define("boolean", [], () => false),
  "lang": define("boolean", ["string"], lang, { reads: "node" }),

  "number": define("number", ["number"], ([number]) => number, OPTIONAL),
  "sum": define("number", ["node-set"], sum),
  "floor": define("number", ["number"], ([number]) => Math.floor(number)),
  "ceiling": define("number", ["number"], ([number]) => Math.ceil(number)),
  "round": define("number", ["number"], ([number]) => Math.round(number)),
}));
