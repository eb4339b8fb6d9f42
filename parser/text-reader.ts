import { AMPERSAND, CR, LESS, LF } from "./ascii.ts";
import { Bytes } from "./bytes.ts";
import { allCharsExcept, endOfRun } from "./characters.ts";
import type { Handler } from "./events.ts";
import { END, type Scanner } from "./scanner.ts";

const PLAIN_TEXT = /* @__PURE__ */ allCharsExcept("<>&]");

/** Reads character data one piece at a time, so that text of any length passes through without being held. */
export class TextReader {
  /** Whether a CDATA section is open. */
  inSection = false;
  readonly #handler: Handler;
  readonly #character = new Bytes();

  constructor(handler: Handler) {
    this.#handler = handler;
  }

  /** Reads a piece of [14] CharData or [20] CData, or the [21] CDEnd. Outside a section, "<" and "&" are not for it. */
  read(scanner: Scanner): void {
    const start = scanner.pos, end = endOfRun(scanner.data, start, scanner.end, PLAIN_TEXT);
    if (end === start) return this.#special(scanner);
    scanner.pos = end;
    this.#handler.text(scanner.source, start, end, true);
  }

  emit(code: number): void {
    const character = this.#character;
    character.length = 0;
    character.pushCodePoint(code);
    this.#handler.text(character, 0, character.length, false);
  }

  #special(scanner: Scanner): void {
    const next = scanner.peek();
    if (next === CR && scanner.hasLineEnds && scanner.peek(1) === LF) scanner.pos++;
    else if (next === END) scanner.unexpected('"]]>" to end the CDATA section');
    else if (next === LESS || next === AMPERSAND || !scanner.sees("]]>")) this.emit(scanner.character());
    else if (this.inSection) this.inSection = !scanner.skip("]]>");
    else scanner.fail("syntax", 'Text must not hold "]]>"; write ]]&gt;');
  }
}
