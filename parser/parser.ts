import * as ascii from "../base/ascii.ts";
import { type Budget, EXPANSION, ITEM_COST } from "../base/budget.ts";
import { isSpace } from "../base/characters.ts";
import { excerpt, XmlError } from "../base/error.ts";
import { limitError } from "../base/limits.ts";
import { StringMap } from "../base/string-map.ts";
import { readDoctype } from "./dtd/doctype.ts";
import { Entities } from "./entities/entities.ts";
import type { Handler, Place } from "./events.ts";
import { Input } from "./input.ts";
import { readComment, readInstruction } from "./markup.ts";
import { DOCTYPE_REJECTED, type ParseOptions } from "./options.ts";
import { readCharacterOrPredefined, readEntityReference } from "./scanning/references.ts";
import { INCOMPLETE, type Scanner } from "./scanning/scanner.ts";
import { readEndTag } from "./tags/end-tag.ts";
import { NamespaceResolver, type RelativeNamespace, relativeNamespaceError } from "./tags/namespace-resolver.ts";
import { type AttributeLists, NO_NAME, type QName } from "./tags/qname.ts";
import { StartTag } from "./tags/start-tag.ts";
import { TagReader } from "./tags/tag-reader.ts";
import { leaveVocabulary, takeVocabulary, type Vocabulary } from "./tags/vocabulary.ts";
import { TextReader } from "./text-reader.ts";
import { refuseText, SAMPLE_BYTES } from "./wrappings.ts";

const AMPERSAND = ascii.AMPERSAND;
const BANG = ascii.BANG;
const LESS = ascii.LESS;
const QUESTION = ascii.QUESTION;
const SLASH = ascii.SLASH;

/** What a consumer of events asks of their source. */
export interface EventOptions {
  readonly comments: boolean;
  readonly refuseRelativeNamespaces: boolean;
}

/** Amplification after which `run` returns, so that a stream can hand on its output before more is made. */
const BURST = 256 * 1024;
/** A cut token that cost more than this is read again only when its bytes have doubled, which keeps cost linear. */
const CHEAP_RETRY = 256;
/** The last bytes of a chunk may only have been looked at, and may yet show a fault other than the token's size. */
const LOOKAHEAD = 16;

/** Turns the chunks of a [1] document into events, checking every well-formedness constraint. */
export class Parser {
  readonly input: Input;
  hasDoctype = false;
  /** The first relative namespace URI, when those are not refused. */
  relativeNamespace: RelativeNamespace | undefined;

  readonly #handler: Handler;
  readonly #options: ParseOptions;
  readonly #wanted: EventOptions;
  readonly #budget: Budget;
  readonly #entities: Entities;
  readonly #tag = new StartTag();
  readonly #tags: TagReader;
  readonly #namespaces: NamespaceResolver;
  readonly #text: TextReader;
  /** Undefined once it has been left to the next parse. */
  #vocabulary: Vocabulary | undefined;

  /** The document, or the innermost entity that is being expanded. */
  #scanner: Scanner;
  #started = false;
  #hasRoot = false;
  /** The first `#depth` are open. */
  readonly #openElements: QName[] = [NO_NAME];
  #depth = 0;
  #spentBeforeToken = 0;
  /** Unread bytes that must have come before a cut token is tried again. */
  #retryAt = 0;

  constructor(handler: Handler, options: ParseOptions, wanted: EventOptions, budget: Budget) {
    this.#handler = handler;
    this.#options = options;
    this.#wanted = wanted;
    this.#budget = budget;
    this.input = new Input(budget.limits, options.encoding);
    this.#entities = new Entities(options, budget);
    const { names, bindings } = this.#vocabulary = takeVocabulary(budget.limits);
    this.#tags = new TagReader(this.#tag, names, this.#entities, budget);
    this.#namespaces = new NamespaceResolver(
      this.#tag,
      bindings,
      budget,
      (uri, at) => this.#noteRelativeNamespace(uri, at),
    );
    this.#text = new TextReader(handler);
    budget.document = this.#scanner = this.input.scanner;
  }

  get #place(): Place {
    if (this.#depth > 0) return "inside";
    return this.#hasRoot ? "after" : "before";
  }

  /** Parses a document that is there whole. */
  parse(source: string | Uint8Array): void {
    this.write(source, true);
    while (this.run());
  }

  /** Adds a chunk, which `run` then parses. */
  write(chunk: string | Uint8Array, last: boolean): void {
    this.input.write(chunk, last);
  }

  /** Parses what has been written. Returns true if it has only paused, and must be called again before `write`. */
  run(): boolean {
    const input = this.input, document = input.scanner;
    if (document.end - document.pos < this.#retryAt && !input.exhausted) return false;
    this.#retryAt = 0;
    try {
      if (!this.#started) this.#xmlDeclaration();
      if (this.#tokens()) return true;
      if (document.complete) this.#requireWhole();
    } catch (error) {
      // An error of a subclass is the handler's own, and passes as it is.
      const needsPlace = error instanceof XmlError && error.constructor === XmlError && error.line === undefined;
      if (needsPlace) this.#scanner.raise(error, this.#scanner.mark);
      if (error !== INCOMPLETE) throw error;
      this.#carryOver(document);
    }
    input.checkDecoding();
    if (document.complete) this.#endDocument();
    return false;
  }

  #endDocument(): void {
    this.#handler.endDocument();
    // Names watch their prefix in this scope. Once it is empty they look again, in the scope of the next parse.
    this.#tag.scope.clear();
    if (this.#vocabulary) leaveVocabulary(this.#vocabulary);
    this.#vocabulary = undefined;
  }

  #carryOver(document: Scanner): void {
    document.checkTokenSize(document.end - LOOKAHEAD);
    const carried = document.end - document.mark, wasted = this.#budget.spent - this.#spentBeforeToken;
    // A long token is tried once more only, when it is whole or certainly too long.
    const tooLong = document.limits.tokenBytes + LOOKAHEAD + 1;
    if (carried + wasted > CHEAP_RETRY) this.#retryAt = 4 * carried < tooLong ? 2 * carried : tooLong;
    document.pos = document.mark;
    this.#budget.spent = this.#spentBeforeToken;
  }

  #xmlDeclaration(): void {
    const { version = "1.0", standalone } = this.input.declaration();
    this.#entities.external.version = version;
    this.#entities.standalone = standalone === "yes";
    this.#started = true;
  }

  /** Reads tokens until the bytes run out, or returns true after a burst of amplification. */
  #tokens(): boolean {
    const budget = this.#budget, text = this.#text, pauseAt = budget.spent + BURST;
    while ((this.#spentBeforeToken = budget.spent) < pauseAt) {
      const scanner = this.#scanner, at = scanner.mark = scanner.pos;
      if (text.inSection) text.readSection(scanner);
      else if (at === scanner.end) {
        if (!scanner.entity) return false;
        this.#closeEntity(scanner);
      } else if (scanner.data[at] === LESS) this.#markup(scanner);
      else if (this.#depth === 0) {
        if (!this.#spaceOutside(scanner)) return false;
      } else if (scanner.data[at] === AMPERSAND) this.#reference(scanner);
      else text.read(scanner);
    }
    return true;
  }

  #markup(scanner: Scanner): void {
    const second = scanner.peek(1);
    if (second === SLASH) this.#endTag(scanner);
    else if (second !== BANG && second !== QUESTION) this.#startTag(scanner);
    else this.#rareMarkup(scanner);
  }

  #rareMarkup(scanner: Scanner): void {
    if (scanner.skip("<?")) this.#instruction(scanner);
    else if (scanner.skip("<!--")) this.#comment(scanner);
    else if (this.#place === "inside" && scanner.skip("<![CDATA[")) this.#text.inSection = true;
    else if (scanner.skip("<!DOCTYPE")) this.#doctype(scanner);
    else {
      const choices = this.#place === "inside" ? "<![CDATA[" : "<!DOCTYPE";
      scanner.fail("syntax", `Here "<!" can only start <!-- or ${choices}`);
    }
  }

  /** [27] Misc allows no text but white space. Returns false if more bytes must come to tell what other text is. */
  #spaceOutside(scanner: Scanner): boolean {
    if (!isSpace(scanner.peek())) {
      if (this.#place === "after") scanner.unexpected("no text after the root element");
      if (scanner.end - scanner.pos < SAMPLE_BYTES && !this.input.exhausted) return false;
      refuseText(scanner);
    }
    while (scanner.pos < scanner.end && isSpace(scanner.data[scanner.pos])) scanner.pos++;
    return true;
  }

  #doctype(scanner: Scanner): void {
    if (this.#options.doctype === "reject") throw new XmlError("policy", DOCTYPE_REJECTED);
    if (this.hasDoctype || this.#place !== "before") {
      throw new XmlError("syntax", "A document can have one DOCTYPE only, before the root element");
    }
    const attributeLists: AttributeLists = new StringMap();
    readDoctype(scanner, this.#entities, attributeLists, this.#options.baseUri);
    if (attributeLists.size > 0) this.#vocabulary!.names.restart(attributeLists);
    this.hasDoctype = true;
  }

  #startTag(scanner: Scanner): void {
    const tag = this.#tag;
    if (this.#depth === 0 || this.#depth >= scanner.limits.depth) this.#checkRoom(scanner);
    const isEmpty = this.#tags.read(scanner);
    if (scanner.entity !== undefined) this.#budget.spend(ITEM_COST * (1 + tag.count), EXPANSION);
    this.#namespaces.enter(scanner);
    this.#hasRoot = true;
    this.#openElements[this.#depth++] = tag.name;
    const end = tag.end;
    this.#handler.startElement(tag);
    if (isEmpty) this.#endElement(scanner, end);
  }

  #checkRoom(scanner: Scanner): void {
    if (this.#place === "after") scanner.fail("syntax", "A document can have one root element only");
    if (this.#depth >= scanner.limits.depth) throw limitError("The depth of elements", scanner.limits, "depth");
  }

  #endTag(scanner: Scanner): void {
    readEndTag(scanner, this.#depth > scanner.floor ? this.#openElements[this.#depth - 1] : undefined);
    this.#endElement(scanner, scanner.mark);
  }

  #endElement(scanner: Scanner, start: number): void {
    this.#handler.endElement(this.#openElements[--this.#depth], scanner.source, start, scanner.pos);
    this.#namespaces.leave();
  }

  #comment(scanner: Scanner): void {
    const { source, start, end } = readComment(scanner);
    this.#endLeaf(scanner);
    if (this.#wanted.comments) this.#handler.comment(source, start, end, this.#place);
  }

  #instruction(scanner: Scanner): void {
    const [target, { source, start, end }] = readInstruction(scanner);
    this.#endLeaf(scanner);
    this.#handler.instruction(target, source, start, end, this.#place);
  }

  #endLeaf(scanner: Scanner): void {
    scanner.checkTokenSize();
    if (scanner.entity) this.#budget.spend(ITEM_COST, EXPANSION);
  }

  /** [67] Reference, in content. */
  #reference(scanner: Scanner): void {
    const code = readCharacterOrPredefined(scanner);
    scanner.checkTokenSize();
    if (code >= 0) return this.#text.emit(code);
    this.#scanner = this.#entities.openGeneral(readEntityReference(scanner, "&"), scanner, scanner.mark, false);
    this.#scanner.floor = this.#depth;
  }

  /** An entity must match [43] content: it ends every element that it starts (4.3.2). */
  #closeEntity(scanner: Scanner): void {
    this.#requireClosed();
    this.#scanner = this.#entities.close(scanner);
  }

  #requireClosed(): void {
    if (this.#depth <= this.#scanner.floor) return;
    this.#scanner.unexpected(`the end tag </${excerpt(this.#openElements[this.#depth - 1].text)}>`);
  }

  #requireWhole(): void {
    this.#requireClosed();
    if (this.#place === "before") this.#scanner.fail("syntax", "The document is empty, or has no root element");
  }

  #noteRelativeNamespace(uri: string, at: number): void {
    if (this.#wanted.refuseRelativeNamespaces) throw relativeNamespaceError({ uri });
    this.relativeNamespace ??= { uri, ...this.#scanner.placeInDocument(at) };
  }
}
