import * as ascii from "../base/ascii.ts";
import { Bytes } from "../base/bytes.ts";
import type { Handler } from "./events.ts";
import { allCharsExcept, type CharClass, endOfRun } from "./scanning/runs.ts";
import { END, type Scanner } from "./scanning/scanner.ts";

const CLOSE_BRACKET = ascii.CLOSE_BRACKET;
const CR = ascii.CR;
const GREATER = ascii.GREATER;
const LESS = ascii.LESS;
const LF = ascii.LF;

const PLAIN_TEXT = /* @__PURE__ */ allCharsExcept("<>&]\r");
const SECTION_TEXT = /* @__PURE__ */ allCharsExcept("]\r");
/** Holds one character for the length of an event. */
const CHARACTER = /* @__PURE__ */ new Bytes();

/** Reads character data one piece at a time, so that text of any length passes through without being held. */
export class TextReader {
  /** Whether a CDATA section is open. */
  inSection = false;
  readonly #handler: Handler;

  constructor(handler: Handler) {
    this.#handler = handler;
  }

  /** Reads a piece of [14] CharData, which does not start with "<" or "&". */
  read(scanner: Scanner): void {
    const { source, pos: start } = scanner;
    const end = endOfRun(source, start, scanner.end, PLAIN_TEXT);
    if (end === scanner.end || scanner.data[end] !== LESS) return this.#readOn(scanner, end, PLAIN_TEXT);
    scanner.pos = end;
    this.#handler.text(source, start, end, true);
  }

  /** Reads a piece of [20] CData, or the [21] CDEnd. */
  readSection(scanner: Scanner): void {
    this.#readOn(scanner, endOfRun(scanner.source, scanner.pos, scanner.end, SECTION_TEXT), SECTION_TEXT);
  }

  /** Extends a piece past the brackets that are no part of "]]>". */
  #readOn(scanner: Scanner, end: number, characters: CharClass): void {
    const { source, data, pos: start } = scanner;
    let isPlain = !this.inSection;
    while (end + "]]>".length <= scanner.end && (data[end] === GREATER || data[end] === CLOSE_BRACKET)) {
      if (data[end] === GREATER) isPlain = false;
      else if (data[end + 2] === GREATER && data[end + 1] === CLOSE_BRACKET) break;
      end = endOfRun(source, end + 1, scanner.end, characters);
    }
    if (end === start) return this.#special(scanner);
    scanner.pos = end;
    this.#handler.text(source, start, end, isPlain);
  }

  emit(code: number): void {
    CHARACTER.length = 0;
    CHARACTER.pushCodePoint(code);
    this.#handler.text(CHARACTER, 0, CHARACTER.length, false);
  }

  #special(scanner: Scanner): void {
    const next = scanner.peek();
    if (next === CR && scanner.hasLineEnds && scanner.peek(1) === LF) scanner.pos++;
    else if (next === END) scanner.unexpected('"]]>" to end the CDATA section');
    else if (!scanner.sees("]]>")) this.emit(scanner.character());
    else if (this.inSection) this.inSection = !scanner.skip("]]>");
    else scanner.fail("syntax", 'Text must not hold "]]>"; write ]]&gt;');
  }
}
