// Writes a canonical form again, with other namespace declarations or other prefixes.
import { XmlError } from "../../../base/error.ts";
import type { Octets } from "../../../base/octets.ts";
import { ScopedMap } from "../../../base/scoped-map.ts";
import { canonicalize } from "../../../canon/canonicalize.ts";
import { escapeValue, spellDeclaration } from "../../../canon/writing/escapes.ts";
import { MARKUP } from "../../../edit/markup-patterns.ts";
import type { AttributeNode, DocumentNode, ElementNode } from "../../../tree/nodes.ts";
import { partitionPoint } from "../../../tree/search.ts";
import { elementsIn } from "../../../tree/walks.ts";
import { optionsFor } from "../../references/selection.ts";
import { type Effort, NODE_COST, nodesIn } from "../effort.ts";
import type { Subject } from "../subject.ts";
import { SCHEMA_INSTANCE } from "./customary.ts";
import { type Declaration, isAmong, prefixOfQName, Usage } from "./usage.ts";

/** Whatever the plan, what a name needs is declared on the outermost elements that need it. */
export interface Plan {
  /** The new prefix of each namespace that gets one. */
  readonly renamed?: readonly Declaration[];
  readonly dropped?: readonly Declaration[];
  /** They go on the top, or else on the elements at this depth that hold a use of them, or on the users above that. */
  readonly added?: { readonly declarations: readonly Declaration[]; readonly depth: number };
}

export function redeclared({ tree, form, method, bench }: Subject, plan: Plan): Octets {
  if (!tree || !method) throw new XmlError("selection", "These bytes are not the canonical form of one element");
  bench.effort.spend(2 * form.length + 3 * NODE_COST * nodesIn(tree), 1);
  if (bench.effort.isSpent) throw new XmlError("limit", "The search is past its budget");

  const elements = elementsIn(tree);
  const writer = new TagWriter(plan, holdersOf(tree, plan, bench.effort));
  let next = 0;
  const text = form.replace(MARKUP, (markup, _literal, _section, tag?: string) => {
    if (!tag) return markup;
    return tag.startsWith("</") ? writer.endTag() : writer.startTag(elements[next++]);
  });
  return canonicalize(text, optionsFor(method, true, bench.policy));
}

function holdersOf(tree: DocumentNode, { added }: Plan, effort: Effort): Map<ElementNode, Declaration[]> {
  if (!added || added.depth === 0) return new Map([[tree.root, [...added?.declarations ?? []]]]);

  const usage = Usage.of(tree, effort);
  let tops = [tree.root];
  for (let depth = 0; depth < added.depth && tops.length > 0; depth++) tops = tops.flatMap((top) => top.elements());
  function holderOf(user: ElementNode): ElementNode {
    const top = tops.at(partitionPoint(tops, ({ last }) => last < user.order));
    return top?.contains(user) ? top : user;
  }

  const holders = new Map<ElementNode, Declaration[]>();
  for (const declaration of added.declarations) {
    effort.spend(NODE_COST * nodesIn(tree));
    const chosen = new Set(usage.usersOf(declaration).map(holderOf));
    for (const holder of chosen) holders.set(holder, [...holders.get(holder) ?? [], declaration]);
  }
  return holders;
}

class TagWriter {
  readonly #plan: Plan;
  readonly #added: ReadonlyMap<ElementNode, readonly Declaration[]>;
  readonly #openNames: string[] = [];
  /** The namespaces of the prefixes, as they were and as they are written. */
  readonly #before = new ScopedMap<string>();
  readonly #after = new ScopedMap<string>();

  constructor(plan: Plan, added: ReadonlyMap<ElementNode, readonly Declaration[]>) {
    this.#added = added;
    this.#plan = plan;
  }

  startTag(element: ElementNode): string {
    this.#before.enter();
    for (const { prefix, uri } of element.declarations) this.#before.set(prefix, uri);

    const name = qualified(this.#prefixOf(element), element.localName);
    this.#openNames.push(name);
    let tag = `<${name}`;

    const declarations = this.#declarationsOf(element);
    this.#after.enter();
    for (const [prefix, uri] of declarations) {
      this.#after.set(prefix, uri);
      tag += ` ${spellDeclaration(prefix, uri)}`;
    }

    for (const attribute of element.attributes) {
      tag += ` ${qualified(this.#prefixOf(attribute), attribute.localName)}="${escapeValue(this.#valueOf(attribute))}"`;
    }
    return `${tag}>`;
  }

  endTag(): string {
    this.#before.leave();
    this.#after.leave();
    return `</${this.#openNames.pop()}>`;
  }

  #declarationsOf(element: ElementNode): Map<string, string> {
    const { dropped = [] } = this.#plan;
    const declarations = new Map<string, string>();
    for (const each of element.declarations) {
      if (!isAmong(dropped, each)) declarations.set(this.#newPrefix(each.uri) ?? each.prefix, each.uri);
    }
    for (const { prefix, uri } of this.#added.get(element) ?? []) declarations.set(prefix, uri);

    for (const node of [element, ...element.attributes.filter(({ prefix }) => prefix !== "" && prefix !== "xml")]) {
      const prefix = this.#prefixOf(node);
      const inScope = declarations.get(prefix) ?? this.#after.get(prefix) ?? "";
      if (inScope !== node.namespace) declarations.set(prefix, node.namespace);
    }
    return declarations;
  }

  #newPrefix(namespace: string | undefined): string | undefined {
    return this.#plan.renamed?.find(({ uri }) => uri === namespace)?.prefix;
  }

  /** An attribute cannot be in the default namespace. */
  #prefixOf(node: ElementNode | AttributeNode): string {
    const prefix = this.#newPrefix(node.namespace) ?? node.prefix;
    return node.type === "attribute" ? prefix || node.prefix : prefix;
  }

  /** A serializer that knows XML Schema, such as JAXB, renames the prefix in `xsi:type` too. */
  #valueOf({ namespace, localName, value }: AttributeNode): string {
    const old = namespace === SCHEMA_INSTANCE && localName === "type" ? prefixOfQName(value) : undefined;
    const prefix = old === undefined ? undefined : this.#newPrefix(this.#before.get(old));
    return prefix === undefined ? value : qualified(prefix, value.slice(value.indexOf(":") + 1));
  }
}

function qualified(prefix: string, localName: string): string {
  return prefix ? `${prefix}:${localName}` : localName;
}
