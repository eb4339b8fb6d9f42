// Lines and columns, counted as the library's errors count them.

const LF = 0x0a;
const CR = 0x0d;

/** Whether a line starts at this offset, after LF, CR LF or a lone CR. */
export function followsLineEnd(text: string, offset: number): boolean {
  const before = text.charCodeAt(offset - 1);
  return before === LF || (before === CR && text.charCodeAt(offset) !== LF);
}

export function lineAt(text: string, offset: number): number {
  let line = 1;
  for (let at = 1; at <= offset; at++) if (followsLineEnd(text, at)) line++;
  return line;
}

export function offsetOf(text: string, line: number, column: number): number {
  let at = 0;
  while (line > 1 && at < text.length) if (followsLineEnd(text, ++at)) line--;
  for (; column > 1 && at < text.length; column--) at += text.codePointAt(at)! > 0xffff ? 2 : 1;
  return at;
}
