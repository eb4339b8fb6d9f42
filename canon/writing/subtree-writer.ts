import type { Budget } from "../../base/budget.ts";
import type { Bytes } from "../../base/bytes.ts";
import type { Watched } from "../../base/scoped-map.ts";
import { type Binding, initialScope, XML_BINDING } from "../../parser/tags/namespaces.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import type { Settings } from "../settings.ts";
import type { Output } from "./output.ts";
import { Writer } from "./writer.ts";

/**
 * Writes whole elements. A binding is declared unless the output already has it in scope: an inclusive prefix where the
 * input declares it (C14N 1.0, 2.3), any other where it is visibly used (Exclusive, 3; C14N 2.0, 2.5.3).
 */
export class SubtreeWriter extends Writer {
  readonly #inclusivePrefixes: Settings["inclusivePrefixes"];
  readonly #declared = initialScope();
  #pending: Binding[] | undefined;
  /** What the output has in scope for the prefix that was needed last. Most often the next need is the same. */
  #lastNeeded: Watched<Binding> | undefined;

  constructor(output: Output, budget: Budget, settings: Settings) {
    super(output, budget);
    this.#inclusivePrefixes = settings.inclusivePrefixes;
  }

  override startElement(tag: StartTag): void {
    const { attributes, count } = tag;
    this.#declared.enter();
    if (tag.declarations.length > 0) this.#needInclusive(tag.declarations);
    if (this.#inclusivePrefixes !== undefined) {
      this.#need(tag.binding);
      for (let i = 0; i < count; i++) if (attributes[i].name.hasPrefix) this.#need(attributes[i].binding);
      if (tag.mentions.length > 0) this.#needAll(tag.mentions);
    }

    const pending = this.#pending;
    this.#pending = undefined;
    this.writeStartTag(tag, pending);
  }

  #needInclusive(declarations: readonly Binding[]): void {
    const inclusive = this.#inclusivePrefixes;
    if (inclusive === undefined) return this.#needAll(declarations);
    for (const binding of declarations) if (inclusive.has(binding.prefix)) this.#need(binding);
  }

  #needAll(bindings: readonly Binding[]): void {
    for (const binding of bindings) this.#need(binding);
  }

  #need(binding: Binding): void {
    if (binding !== this.#lastNeeded?.value && binding !== XML_BINDING) this.#declareUnlessInScope(binding);
  }

  #declareUnlessInScope(binding: Binding): void {
    this.#lastNeeded = this.#declared.watch(binding.prefix);
    if (this.#lastNeeded?.value?.uri === binding.uri) return;
    this.#declared.set(binding.prefix, binding);
    if (this.#pending) this.#pending.push(binding);
    else this.#pending = [binding];
  }

  override endElement(name: QName, source: Bytes, start: number, end: number): void {
    this.writeEndTag(name, source, start, end);
    this.#declared.leave();
  }
}
