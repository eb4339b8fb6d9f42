import { Budget } from "../../base/budget.ts";
import { type Bytes, NO_BYTES } from "../../base/bytes.ts";
import { XmlError } from "../../base/error.ts";
import { limitError } from "../../base/limits.ts";
import { canonicalize, canonicalizeToString } from "../../canon/canonicalize.ts";
import type { Name } from "../../canon/options.ts";
import { settingsOf } from "../../canon/settings.ts";
import { matchesName } from "../../canon/subset/names.ts";
import { Output } from "../../canon/writing/output.ts";
import { SubtreeWriter } from "../../canon/writing/subtree-writer.ts";
import type { Handler, Place } from "../../parser/events.ts";
import { Parser } from "../../parser/parser.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import type { XmlElement } from "../../tree/types.ts";
import type { Policy } from "../policy.ts";
import { Ancestors } from "./ancestors.ts";
import { shapeError } from "./shape.ts";

/** What to take from a stream as it passes. */
export interface Collect<T> {
  /** The name of the elements. One that lies inside another of this name is part of that one. */
  name: Name;
  /**
   * Returns what to keep of an element, or undefined. The element is not verified yet, so do nothing but compute: what
   * this returns is handed over only if the digest matches.
   *
   * @param ancestors The elements around it, from the root to its parent. Each has its attributes and no content. The
   * member `algorithm` is never there; it lets `canonicalize` and `canonicalizeToString` have the type of a `map`.
   */
  map(element: XmlElement, ancestors: readonly XmlElement[] & { readonly algorithm?: never }): T | undefined;
}

/** Two of our own functions can serve as `map`, but would take the ancestors for their options. */
function adapt<T>(collect: Collect<T>): Collect<T> {
  const own = [canonicalize, canonicalizeToString].find((each) => Object.is(each, collect.map));
  return own ? { name: collect.name, map: (element) => own(element) as T } : collect;
}

/** Reads the digested bytes again, so that nothing unsigned can reach the result. */
export class Collector<T> implements Handler {
  readonly #collect: Collect<T> | undefined;
  readonly #policy: Policy;
  readonly #parser: Parser;
  readonly #output = new Output();
  readonly #writer: SubtreeWriter;
  readonly #ancestors: Ancestors;
  readonly #collected: T[] = [];
  #root: XmlElement | undefined;
  /** Changed content can make `map` throw. The digest then has the better explanation, so that is heard first. */
  #failure: { error: unknown } | undefined;
  /** The depth within the element that is being collected. */
  #depth = 0;

  constructor(collect: Collect<T> | undefined, policy: Policy) {
    const budget = new Budget(policy.limits);
    this.#collect = collect && adapt(collect);
    this.#policy = policy;
    this.#parser = new Parser(this, {}, { comments: true, refuseRelativeNamespaces: false }, budget);
    this.#writer = new SubtreeWriter(this.#output, budget, settingsOf({}));
    this.#ancestors = new Ancestors(policy, budget);
  }

  push(bytes: Uint8Array, last = false): void {
    if (this.#failure || (this.#root && !this.#collect)) return;
    try {
      this.#parser.write(bytes, last);
      while (this.#parser.run());
      this.#checkSize();
    } catch (error) {
      // Not every canonical form is a document: C14N 2.0 can bind a prefix to no namespace.
      const isUnreadable = error instanceof XmlError && error.code !== "limit";
      this.#failure ??= { error: isUnreadable ? shapeError("its canonical form cannot be parsed") : error };
    }
  }

  /** This is for when the digest has matched. */
  finish(): { root: XmlElement; collected: T[] } {
    this.push(NO_BYTES, true);
    if (this.#failure) throw this.#failure.error;
    return { root: this.#root!, collected: this.#collected };
  }

  #checkSize(): void {
    const { limits } = this.#policy;
    if (this.#output.flush().length > limits.tokenBytes) {
      throw limitError("An element to collect", limits, "tokenBytes");
    }
  }

  #takeElement(): XmlElement {
    this.#checkSize();
    const bytes = this.#output.flush();
    const { root } = this.#policy.parse(bytes.contents());
    bytes.length = 0;
    return root;
  }

  startElement(tag: StartTag): void {
    if (!this.#root) {
      this.#writer.startElement(tag);
      this.#writer.endElement(tag.name, tag.source, 0, 0);
      this.#root = this.#takeElement();
    }

    if (this.#depth === 0) {
      if (!this.#collect) return;
      if (!matchesName(this.#collect.name, tag)) return this.#ancestors.enter(tag);
      tag.declarations = tag.scope.values();
    }
    this.#depth++;
    this.#writer.startElement(tag);
  }

  endElement(name: QName, source: Bytes, start: number, end: number): void {
    if (!this.#collect) return;
    if (this.#depth === 0) return this.#ancestors.leave();

    this.#writer.endElement(name, source, start, end);
    if (--this.#depth > 0) return;

    const element = this.#takeElement();
    const ancestors = this.#ancestors.elements();
    try {
      const kept = this.#collect.map(element, ancestors);
      if (kept !== undefined) this.#collected.push(kept);
    } catch (error) {
      // The parser would make a copy of an XmlError, with a position of its own.
      this.#failure = { error };
      throw error;
    }
  }

  text(source: Bytes, start: number, end: number, plain: boolean): void {
    if (this.#depth > 0) this.#writer.text(source, start, end, plain);
  }

  comment(source: Bytes, start: number, end: number, place: Place): void {
    if (this.#depth > 0) this.#writer.comment(source, start, end, place);
  }

  instruction(target: string, source: Bytes, start: number, end: number, place: Place): void {
    if (this.#depth > 0) this.#writer.instruction(target, source, start, end, place);
  }

  endDocument(): void {}
}
