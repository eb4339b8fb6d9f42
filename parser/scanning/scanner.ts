import { APOSTROPHE, BACKSLASH, CR, LF, NON_ASCII, QUOTE, SPACE } from "../../base/ascii.ts";
import type { Bytes } from "../../base/bytes.ts";
import { endOfNameChars, isChar, isNameStart, isSpace } from "../../base/characters.ts";
import { codePointName, type Located, quote, XmlError, type XmlErrorCode } from "../../base/error.ts";
import { limitError, type Limits } from "../../base/limits.ts";
import type { Packed } from "../../base/packed.ts";
import { advance, type Position, START } from "../../base/position.ts";
import { readCodePoint, TRUNCATED, utf8Length } from "../../base/utf8.ts";
import type { EntityDeclaration } from "../dtd/declarations.ts";
import { type CharClass, endOfRun } from "./runs.ts";

/** What `peek` returns at the end of the document or entity. */
export const END = -1;
const WORD = 4;

/** Thrown when a token runs past the chunks read so far. The parser catches it, and reads the token again later. */
export const INCOMPLETE: symbol = Symbol("incomplete");

export function labelOf({ kind, name }: EntityDeclaration): string {
  return `the ${kind} ${quote(name)}`;
}

/** A cursor over the UTF-8 of a document or of one entity, with the smallest pieces of the grammar. */
export class Scanner {
  declare source: Bytes;
  declare data: Uint8Array;
  pos = 0;
  end = 0;
  /** Where the present token starts. */
  mark = 0;
  /** False while more chunks may follow. */
  complete = true;
  /** The position of `data[0]`. */
  origin: Position = START;
  declare readonly limits: Limits;
  entity: EntityDeclaration | undefined;
  /** The scanner that holds the reference to `entity`. */
  parent: Scanner | undefined;
  /** The place of `entity`, if it is external. */
  uri: string | undefined;
  /** How many elements were open at the start of `entity`. */
  floor = 0;

  constructor(source: Bytes, limits: Limits) {
    this.source = source;
    this.data = source.data;
    this.end = source.length;
    this.limits = limits;
  }

  /** Makes this the scanner of an entity. */
  enter(entity: EntityDeclaration, parent: Scanner, uri: string | undefined): void {
    this.entity = entity;
    this.parent = parent;
    this.uri = uri;
  }

  /** False in the replacement text of an internal entity, where a CR comes from a reference and is no line end. */
  get hasLineEnds(): boolean {
    return !this.entity || this.uri !== undefined;
  }

  get bytesRead(): number {
    return this.origin.offset + this.pos;
  }

  peek(ahead = 0): number {
    const at = this.pos + ahead;
    return at < this.end ? this.data[at] : beyondEnd(this);
  }

  sees(literal: string): boolean {
    for (let i = 0; i < literal.length; i++) if (this.peek(i) !== literal.charCodeAt(i)) return false;
    return true;
  }

  skip(literal: string): boolean {
    if (!this.sees(literal)) return false;
    this.pos += literal.length;
    return true;
  }

  /** The byte after these bytes, if it is certain that they come next, and else END. Near the end it never is. */
  byteAfter(bytes: Packed): number {
    const end = this.pos + bytes.length;
    return end + WORD <= this.end && bytes.standsAt(this.source, this.pos) ? this.data[end] : END;
  }

  expect(literal: string, where: string): void {
    if (!this.skip(literal)) this.unexpected(`"${literal}" ${where}`);
  }

  /** [3] S, if it is there. */
  skipSpace(): boolean {
    const { data, pos: start, end } = this;
    let at = start;
    while (at < end && isSpace(data[at])) at++;
    this.pos = at;
    if (at === end && !this.complete) throw INCOMPLETE;
    return at > start;
  }

  /** Skips the characters of a class, and returns the byte that stopped it. */
  skipRun(characters: CharClass): number {
    this.pos = endOfRun(this.source, this.pos, this.end, characters);
    return this.peek();
  }

  /** Appends a span with each line end as LF (2.11), or with `asSpaces` each white space character as a space. */
  copy(start: number, end: number, target: Bytes, asSpaces: boolean): void {
    target.reserve(end - start);
    const { data, hasLineEnds } = this;
    const output = target.data;
    let length = target.length;

    for (let at = start; at < end; at++) {
      let byte = data[at];
      if (byte === CR && hasLineEnds) {
        if (data[at + 1] === LF) continue;
        byte = LF;
      }
      output[length++] = asSpaces && byte < SPACE ? SPACE : byte;
    }
    target.length = length;
  }

  /** Reads one [2] Char. CR LF and a lone CR are read as LF (2.11). */
  character(): number {
    const code = this.#codePoint();
    if (!isChar(code)) this.fail("syntax", `The character ${codePointName(code)} is not allowed in XML`);
    if (code === CR && this.hasLineEnds) {
      this.pos += this.peek(1) === LF ? 2 : 1;
      return LF;
    }
    this.pos += utf8Length(code);
    return code;
  }

  #codePoint(): number {
    const code = readCodePoint(this.data, this.pos, this.end);
    if (code >= 0) return code;
    if (code === TRUNCATED && !this.complete) throw INCOMPLETE;
    const byte = this.data[this.pos].toString(16).toUpperCase();
    const remedy = "name the true encoding in the XML declaration or the encoding option";
    return this.fail("encoding", `The byte 0x${byte} is not valid UTF-8 here; ${remedy}`);
  }

  seesName(): boolean {
    const byte = this.peek();
    return byte !== END && isNameStart(byte < NON_ASCII ? byte : this.#codePoint());
  }

  /** Skips a [7] Nmtoken, and returns where it starts. */
  skipNameToken(what: string): number {
    const start = this.pos;
    this.pos = endOfNameChars(this.data, start, this.end);
    this.#checkNameLength(start, "a name");
    if (this.peek() >= NON_ASCII) this.#codePoint();
    if (this.pos === start) this.unexpected(what);
    return start;
  }

  #checkNameLength(start: number, what: string): void {
    if (this.pos - start <= this.limits.nameBytes) return;
    this.pos = start + Math.floor(this.limits.nameBytes) + 1;
    this.raise(limitError(`The length of ${what}`, this.limits, "nameBytes"), start);
  }

  /** Skips a [5] Name, and returns where it starts. */
  skipName(what: string): number {
    if (!this.seesName()) this.unexpected(what);
    return this.skipNameToken(what);
  }

  /** [5] Name */
  name(what: string): string {
    return this.source.decode(this.skipName(what), this.pos);
  }

  /** A name of an entity, notation or processing instruction, none of which has a colon (Namespaces, 7). */
  plainName(what: string): string {
    const start = this.pos, name = this.name(what);
    if (name.includes(":")) this.fail("namespace", `A colon is not allowed in ${what}: ${quote(name)}`, start);
    return name;
  }

  seesQuote(): boolean {
    return this.peek() === QUOTE || this.peek() === APOSTROPHE;
  }

  /** Reads the opening quotation mark of a literal. */
  openQuote(what: string): number {
    if (!this.seesQuote()) this.unexpected(`${what} in quotes`);
    return this.data[this.pos++];
  }

  /** Reads a quoted string in which nothing is markup. It is an identifier, and has the limit of a name. */
  literal(what: string): string {
    const delimiter = this.openQuote(what), start = this.pos;
    while (this.peek() !== delimiter) {
      if (this.peek() === END) this.unexpected(`the closing quote of ${what}`);
      this.character();
      this.#checkNameLength(start, what);
    }
    return this.source.decode(start, this.pos++);
  }

  /** Holds the present token, up to `end`, to its limit. */
  checkTokenSize(end = this.pos): void {
    if (end - this.mark > this.limits.tokenBytes) refuseToken(this);
  }

  unexpected(expected: string): never {
    const found = this.peek() === END
      ? `the end of the ${this.entity ? "entity" : "document"}`
      : quote(String.fromCodePoint(this.#codePoint()));
    const advice = this.peek() === BACKSLASH ? "; if the XML is escaped for JSON, unescape it with JSON.parse" : "";
    this.fail("syntax", `Expected ${expected}, but found ${found}${advice}`);
  }

  fail(code: XmlErrorCode, message: string, at = this.pos): never {
    this.raise(new XmlError(code, message), at);
  }

  /** Throws the error with its position. A stream would have met the size limit first, so that outranks it. */
  raise(error: XmlError, at = this.pos): never {
    this.checkTokenSize();
    throw this.locate(error, at);
  }

  locate({ code, message }: XmlError, at: number): XmlError {
    if (this.entity) {
      const place = this.uri === undefined ? undefined : advance(this.origin, this.source, at);
      message += ` (in ${labelOf(this.entity)}${place ? `, at ${place.line}:${place.column}` : ""})`;
    }
    return new XmlError(code, message, this.placeInDocument(at));
  }

  /** What lies inside an entity is placed at the end of the document's reference to it. */
  placeInDocument(at: number): Located {
    if (this.parent) return this.parent.placeInDocument(this.parent.pos);
    const { line, column } = advance(this.origin, this.source, at);
    return { line, column };
  }
}

// What is rare stands apart, so that V8 finds the methods that see every token small enough to inline.

function beyondEnd({ complete }: Scanner): number {
  if (complete) return END;
  throw INCOMPLETE;
}

function refuseToken(scanner: Scanner): never {
  const error = limitError("The size of a tag, comment, instruction or DTD", scanner.limits, "tokenBytes");
  throw scanner.locate(error, scanner.mark);
}
