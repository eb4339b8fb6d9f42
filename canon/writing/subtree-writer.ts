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
    const inclusive = this.#inclusivePrefixes, { declarations, mentions, attributes } = tag;
    this.#declared.enter();
    this.#pending = undefined;
    for (let i = 0; i < declarations.length; i++) {
      if (!inclusive || inclusive.has(declarations[i].prefix)) this.#need(declarations[i]);
    }
    if (inclusive) {
      this.#need(tag.binding);
      for (let i = 0; i < tag.count; i++) if (attributes[i].name.prefix !== "") this.#need(attributes[i].binding);
      for (let i = 0; i < mentions.length; i++) this.#need(mentions[i]);
    }
    this.writeStartTag(tag, this.#pending);
  }

  #need(binding: Binding): void {
    if (binding === XML_BINDING || binding === this.#lastNeeded?.value) return;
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
