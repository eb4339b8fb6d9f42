import type { Budget } from "../../base/budget.ts";
import type { Bytes } from "../../base/bytes.ts";
import { ScopedMap } from "../../base/scoped-map.ts";
import { StringMap } from "../../base/string-map.ts";
import { type Binding, NO_NAMESPACE, XML_BINDING } from "../../parser/tags/namespaces.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import type { Settings } from "../settings.ts";
import { Inheritance } from "../subset/inheritance.ts";
import type { NodeSet } from "../subset/node-set.ts";
import type { Output } from "./output.ts";
import { Writer } from "./writer.ts";

/** The namespace nodes of one element that are in the set, by prefix. */
type Axis = StringMap<Binding>;

const EMPTY_AXIS: Axis = /* @__PURE__ */ new StringMap();

/** Writes any node-set of a tree, in which each element, attribute and namespace node is in or out by itself. */
export class NodeSetWriter extends Writer {
  readonly #set: NodeSet;
  readonly #document: DocumentNode;
  readonly #inclusivePrefixes: Settings["inclusivePrefixes"];
  readonly #inheritance: Inheritance;
  /** For each open element: whether it is in the set, and the axis of the nearest ancestor-or-self that is. */
  readonly #open: { shown: boolean; axis: Axis }[] = [];
  /** For each prefix, the URI that the nearest output ancestor which uses it has in the set, or "". */
  readonly #lastUse = new ScopedMap<string>();
  #lastBindings: readonly Binding[] = [];
  #lastAxis = EMPTY_AXIS;

  constructor(output: Output, budget: Budget, settings: Settings, set: NodeSet, document: DocumentNode) {
    super(output, budget);
    this.#set = set;
    this.#document = document;
    this.#inclusivePrefixes = settings.inclusivePrefixes;
    this.#inheritance = new Inheritance(settings.method, budget);
  }

  override startElement(tag: StartTag): void {
    const element = this.#document.nodeAt(tag.order) as ElementNode, set = this.#set, parent = this.#open.at(-1);
    const shown = set.has(element), axis = this.#axisOf(element), outerAxis = parent?.axis ?? EMPTY_AXIS;
    this.#open.push({ shown, axis: shown ? axis : outerAxis });
    this.#lastUse.enter();
    this.#inheritance.enter(tag, shown);
    tag.removeWhere(({ index }) => !set.has(element.attributes[index]));

    const declarations = this.#inclusiveDeclarations(shown, axis, outerAxis);
    if (!shown) return this.writeAxes(tag, declarations);
    if (!(parent ? parent.shown : set.has(element.document))) this.#inheritance.addTo(tag);
    this.#addExclusive(declarations, tag.name.prefix, axis);
    for (let i = 0; i < tag.count; i++) {
      const prefix = tag.attributes[i].name.prefix;
      if (prefix !== "") this.#addExclusive(declarations, prefix, axis);
    }
    this.writeStartTag(tag, declarations);
  }

  override endElement(name: QName, source: Bytes, start: number, end: number): void {
    if (this.#open.pop()!.shown) this.writeEndTag(name, source, start, end);
    this.#lastUse.leave();
    this.#inheritance.leave();
  }

  /** Most elements have the same axis as the one before them. */
  #axisOf(element: ElementNode): Axis {
    const bindings = this.#set.bindingsOf(element), last = this.#lastBindings;
    if (bindings.length === 0) return EMPTY_AXIS;
    if (bindings.length !== last.length || bindings.some((binding, i) => binding !== last[i])) {
      this.#lastBindings = bindings;
      this.#lastAxis = new StringMap();
      for (const binding of bindings) if (binding !== XML_BINDING) this.#lastAxis.set(binding.prefix, binding);
    }
    return this.#lastAxis;
  }

  #isInclusive(prefix: string): boolean {
    return this.#inclusivePrefixes?.has(prefix) ?? true;
  }

  /**
   * A namespace node is written unless the nearest output ancestor has the same one in the set; xmlns="" is written
   * where that ancestor has a default namespace node in the set and the element has none (C14N 1.0, 2.3).
   */
  #inclusiveDeclarations(shown: boolean, axis: Axis, outerAxis: Axis): Binding[] {
    const declarations = axis === outerAxis
      ? []
      : axis.values().filter(({ prefix, uri }) => this.#isInclusive(prefix) && outerAxis.get(prefix)?.uri !== uri);
    if (shown && this.#isInclusive("") && outerAxis.get("") && !axis.get("")) declarations.push(NO_NAMESPACE);
    return declarations;
  }

  /** For a prefix in use, the comparison is with the nearest output ancestor that also uses it (Exclusive, 3). */
  #addExclusive(declarations: Binding[], prefix: string, axis: Axis): void {
    if (this.#isInclusive(prefix)) return;
    const binding = axis.get(prefix) ?? NO_NAMESPACE;
    if (binding.uri === (this.#lastUse.get(prefix) ?? "")) return;
    this.#lastUse.set(prefix, binding.uri);
    if (binding.prefix === prefix) declarations.push(binding);
  }
}
