// Finds where markup stands in a text, which the library's tree does not tell. It judges nothing, and takes any text.

export interface Span {
  start: number;
  end: number;
}

/** An empty-element tag is a start, and an end of no length. Text takes in references and CDATA sections. */
export interface Token extends Span {
  kind: "start" | "end" | "text" | "comment" | "processing-instruction" | "declaration" | "doctype";
}

/** An attribute or a namespace declaration, with the white space before it. */
export interface WrittenAttribute extends Span {
  name: string;
  nameStart: number;
  valueStart: number;
}

// To JavaScript, \s also matches two characters that XML allows in names.
const NAME = /[^ \t\r\n<>/=]*/y;
const ATTRIBUTE = /[ \t\r\n]+([^ \t\r\n<>/=]+)[ \t\r\n]*=[ \t\r\n]*("[^"]*"|'[^']*')/y;
const DECLARATION = /^<\?xml[ \t\r\n]/;
const CDATA = "<![CDATA[";

export function tokenize(text: string): Token[] {
  const tokens: Token[] = [];
  for (let start = 0; start < text.length;) {
    const token = tokenAt(text, start);
    tokens.push(token);
    start = token.end;
    if (token.kind === "start" && text.startsWith("/>", start - 2)) tokens.push({ kind: "end", start, end: start });
  }
  return tokens;
}

function tokenAt(text: string, start: number): Token {
  if (text[start] !== "<" || text.startsWith(CDATA, start)) return { kind: "text", start, end: endOfText(text, start) };

  switch (text[start + 1]) {
    case "/":
      return { kind: "end", start, end: after(text, ">", start) };
    case "?": {
      const kind = start === 0 && DECLARATION.test(text) ? "declaration" : "processing-instruction";
      return { kind, start, end: after(text, "?>", start + 2) };
    }
    case "!":
      return text.startsWith("<!--", start)
        ? { kind: "comment", start, end: after(text, "-->", start + 4) }
        : { kind: "doctype", start, end: endOfMarkup(text, start) };
    default:
      return { kind: "start", start, end: endOfMarkup(text, start) };
  }
}

function after(text: string, closer: string, from: number): number {
  const at = text.indexOf(closer, from);
  return at < 0 ? text.length : at + closer.length;
}

function endOfText(text: string, start: number): number {
  let at = text.indexOf("<", start);
  while (at >= 0 && text.startsWith(CDATA, at)) at = text.indexOf("<", after(text, "]]>", at));
  return at < 0 ? text.length : at;
}

/** Passes over quoted strings, and the internal subset of a DOCTYPE with its comments and instructions. */
function endOfMarkup(text: string, start: number): number {
  let inSubset = false;
  for (let at = start + 1; at < text.length;) {
    const character = text[at++];
    if (character === ">" && !inSubset) return at;
    if (character === '"' || character === "'") at = after(text, character, at);
    else if (character === "[" || character === "]") inSubset = character === "[";
    else if (character === "<" && text.startsWith("!--", at)) at = after(text, "-->", at + 3);
    else if (character === "<" && text[at] === "?") at = after(text, "?>", at + 1);
  }
  return text.length;
}

/** The name in a start or end tag. */
export function nameOf(text: string, { kind, start }: Token): string {
  NAME.lastIndex = start + (kind === "end" ? 2 : 1);
  return NAME.exec(text)?.[0] ?? "";
}

export function attributesOf(text: string, tag: Token): WrittenAttribute[] {
  const attributes: WrittenAttribute[] = [];
  ATTRIBUTE.lastIndex = tag.start + 1 + nameOf(text, tag).length;
  for (let match; (match = ATTRIBUTE.exec(text)) && ATTRIBUTE.lastIndex <= tag.end;) {
    const end = ATTRIBUTE.lastIndex;
    const { 1: name, 2: value, index: start } = match;
    attributes.push({ name, start, nameStart: text.indexOf(name, start), valueStart: end - value.length, end });
  }
  return attributes;
}

/** The prefix that an attribute of this name declares, with "" for the default namespace. */
export function declaredPrefix(name: string): string | undefined {
  return name === "xmlns" || name.startsWith("xmlns:") ? name.slice("xmlns:".length) : undefined;
}
