// Bytes are scanned, compared and copied a word at a time, so each length and each place in a word is tried.
import assert from "node:assert/strict";
import { canonicalizeToString } from "../../mod.ts";

const LETTERS = "abcdefghijklmnopqrstu";
const TAIL = " ".repeat(16);

Deno.test("a name is told from one that differs in any one byte", () => {
  for (let length = 1; length <= LETTERS.length; length++) {
    const name = LETTERS.slice(0, length);
    for (let at = 0; at < length; at++) {
      const other = `${name.slice(0, at)}Z${name.slice(at + 1)}`;
      const order = [name, name, name, other, name, other];
      assert.equal(
        canonicalizeToString(`<r>${order.map((each) => `<${each} ${each}='' xmlns="u:${each}"/>`).join("")}</r>`),
        `<r>${order.map((each) => `<${each} xmlns="u:${each}" ${each}=""></${each}>`).join("")}</r>`,
      );
      assert.throws(() => canonicalizeToString(`<${name}></${other}>${TAIL}`), /does not match/);
    }
  }
});

Deno.test("each ASCII character is judged at each place of a text and of a value", () => {
  const inText: Record<string, string> = { ">": "&gt;", "\r": "\n" };
  for (let code = 0; code < 0x80; code++) {
    const character = String.fromCharCode(code);
    const isRefused = /[<&]/.test(character) || (code < 0x20 && !/[\t\n\r]/.test(character));

    for (const before of ["", "x", "\n\n", "é\n", "\nxx\n", "xxxxx", "xxxxx\n", "\n      "]) {
      const text = () => canonicalizeToString(`<a>${before}${character} xxxxxxxx</a>`);
      const value = () => canonicalizeToString(`<a b="${before}${character} xxxxxxxx"/>`);

      if (isRefused) assert.throws(text, { code: "syntax" });
      else assert.equal(text(), `<a>${before}${inText[character] ?? character} xxxxxxxx</a>`);
      if (isRefused || character === '"') assert.throws(value, { code: "syntax" });
      else assert.equal(value(), `<a b="${(before + character).replace(/[\t\n\r]/g, " ")} xxxxxxxx"></a>`);
    }
  }
});
