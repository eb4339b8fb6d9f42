// Comments and processing instructions, which stand in the DTD as well as in the document.
import { CR } from "../base/ascii.ts";
import { Bytes } from "../base/bytes.ts";
import { allCharsExcept, type CharClass } from "./scanning/runs.ts";
import { END, type Scanner } from "./scanning/scanner.ts";

const COMMENT_CHARS = /* @__PURE__ */ allCharsExcept("-");
const INSTRUCTION_CHARS = /* @__PURE__ */ allCharsExcept("?");

interface Span {
  source: Bytes;
  start: number;
  end: number;
}

/** [15] Comment, after "<!--". */
export function readComment(scanner: Scanner): Span {
  const content = readUntil(scanner, "--", COMMENT_CHARS, "comment", scanner.pos - "<!--".length);
  scanner.skip("--");
  scanner.expect(">", 'after "--", which a comment may hold only at its end');
  return content;
}

/** [16] PI, after "<?". */
export function readInstruction(scanner: Scanner): [target: string, data: Span] {
  const start = scanner.pos - "<?".length, target = scanner.plainName("the target of a processing instruction");
  if (target.toLowerCase() === "xml") {
    scanner.fail("syntax", 'The XML declaration must be written <?xml version="1.0"?> at the very start', start);
  }
  if (!scanner.skipSpace() && !scanner.sees("?>")) scanner.unexpected('a space or "?>" after the target');
  const data = readUntil(scanner, "?>", INSTRUCTION_CHARS, "processing instruction", start);
  scanner.skip("?>");
  return [target, data];
}

/** Reads characters up to a delimiter. They are copied only if a line end must change. */
function readUntil(scanner: Scanner, delimiter: string, characters: CharClass, what: string, opening: number): Span {
  const { source, pos: start } = scanner;
  while (scanner.skipRun(characters) !== END && !scanner.sees(delimiter)) scanner.character();
  if (scanner.peek() === END) scanner.fail("syntax", `The ${what} that starts here is never closed`, opening);

  const end = scanner.pos;
  if (!source.data.subarray(start, end).includes(CR)) return { source, start, end };
  const copy = new Bytes();
  scanner.copy(start, end, copy, false);
  return { source: copy, start: 0, end: copy.length };
}
