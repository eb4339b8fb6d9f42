// The tokens of XPath 1.0, 3.7.
import { Bytes } from "../../base/bytes.ts";
import { NC_NAME } from "../../base/characters.ts";
import { quote, XmlError } from "../../base/error.ts";
import { advance, START } from "../../base/position.ts";
import { encodeUtf8 } from "../../base/utf8.ts";

interface Token {
  readonly kind: "name" | "number" | "literal" | "symbol" | "end";
  readonly text: string;
  readonly index: number;
}

const SPACE = /[ \t\r\n]*/y;
const TOKEN = /* @__PURE__ */ new RegExp(
  `(${NC_NAME}(?::(?:${NC_NAME}|\\*))?)|(\\d+(?:\\.\\d*)?|\\.\\d+)|("[^"]*"|'[^']*')|` +
    "//|::|\\.\\.|[!<>]=|[-()[\\].@,/|+=<>*$]",
  "y",
);

/** Reads tokens, one ahead. Whether a name or "*" is an operator follows from where the parser meets it. */
export class Lexer {
  token: Token;
  readonly #expression: string;

  constructor(expression: string) {
    this.#expression = expression;
    this.token = this.#tokenFrom(0);
  }

  /** The token after the present one. */
  get following(): Token {
    return this.#tokenFrom(this.token.index + this.token.text.length);
  }

  take(): Token {
    const token = this.token;
    this.token = this.following;
    return token;
  }

  skip(text: string): boolean {
    if (this.token.text !== text) return false;
    this.take();
    return true;
  }

  expect(text: string): void {
    if (!this.skip(text)) this.unexpected(`"${text}"`);
  }

  unexpected(expected: string): never {
    const { kind, text, index } = this.token;
    this.fail(`Expected ${expected}, but found ${kind === "end" ? "the end" : quote(text)}`, index);
  }

  fail(problem: string, index: number): never {
    const before = new Bytes(encodeUtf8(this.#expression.slice(0, index)));
    const position = advance(START, before, before.length),
      character = [...this.#expression.slice(0, index)].length + 1;
    const place = `at position ${character} of the XPath expression ${quote(this.#expression)}`;
    throw new XmlError("xpath", `${problem}, ${place}`, position);
  }

  #tokenFrom(start: number): Token {
    const expression = this.#expression;
    SPACE.lastIndex = start;
    SPACE.test(expression);
    const index = TOKEN.lastIndex = SPACE.lastIndex;
    if (index === expression.length) return { kind: "end", text: "", index };
    const [text, name, number, literal] = TOKEN.exec(expression) ?? [];
    if (text === undefined) {
      const character = String.fromCodePoint(expression.codePointAt(index)!);
      this.fail(/["']/.test(character) ? "A string has no closing quote" : `Unexpected ${quote(character)}`, index);
    }
    return { kind: name ? "name" : number ? "number" : literal ? "literal" : "symbol", text, index };
  }
}
