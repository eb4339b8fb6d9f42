import { type Mark, MARK_BITS, MARKS, SYNTAX, SYNTAX_SHIFT } from "../../messages.ts";
import { attributesOf, type Token, tokenize } from "./tokens.ts";

/** A text with a colour of syntax and a mark for each of its characters. */
export class Painted {
  readonly paint: Uint8Array<ArrayBuffer>;
  readonly tokens: Token[];

  constructor(readonly title: string, readonly text: string) {
    this.paint = new Uint8Array(text.length);
    this.tokens = tokenize(text);
    for (const token of this.tokens) this.#colourToken(token);
  }

  mark(mark: Mark, start = 0, end = this.text.length): void {
    const code = MARKS.indexOf(mark);
    for (let at = start; at < end; at++) this.paint[at] = this.paint[at] & ~MARK_BITS | code;
  }

  markAt(offset: number): Mark {
    return MARKS[this.paint[offset] & MARK_BITS];
  }

  hasMark(mark: Mark): boolean {
    const code = MARKS.indexOf(mark);
    return this.paint.some((paint) => (paint & MARK_BITS) === code);
  }

  #colourToken(token: Token): void {
    if (token.kind === "text") return;
    this.#colour(token.kind === "start" || token.kind === "end" ? "tag" : "aside", token.start, token.end);
    if (token.kind !== "start") return;

    for (const { start, valueStart, end } of attributesOf(this.text, token)) {
      this.#colour("attribute", start, valueStart);
      this.#colour("value", valueStart, end);
    }
  }

  #colour(syntax: typeof SYNTAX[number], start: number, end: number): void {
    this.paint.fill(SYNTAX.indexOf(syntax) << SYNTAX_SHIFT, start, end);
  }
}
