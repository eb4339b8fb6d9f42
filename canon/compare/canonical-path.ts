// Finds the node at a byte of a canonical form. The parser cannot do it: the form of a subset need not be well-formed.
import { decodeUtf8, isContinuation } from "../../base/utf8.ts";

/** In a canonical form, "<" always starts markup, and values are in double quotes. A tag is read piece by piece. */
const CONTENT = /(<!--[^]*?-->)|(<\?[^]*?\?>)|(<\/[^>]*>)|<([^ >]*)|[^<]+/y;
const ATTRIBUTE = / ([^=]*)="[^"]*"/y;

interface Location {
  readonly path: string;
  /** False if the byte is in an end tag, or past the end. */
  readonly isNode: boolean;
  /** In a start tag, the paths of this attribute and of those after it. */
  readonly attributes?: string[];
}

/** The path of the node that holds the first differing byte. Where only one side has a node there, it is that node. */
export function pathAt(a: Uint8Array, b: Uint8Array, offset: number): string {
  while (isContinuation(a[offset])) offset--;
  const index = decodeUtf8(a.subarray(0, offset)).length;
  const left = locate(decodeUtf8(a), index), right = locate(decodeUtf8(b), index);
  return (!left.isNode || right.attributes?.includes(left.path) || right.path.startsWith(`${left.path}/`)
    ? right
    : left).path;
}

function locate(text: string, index: number): Location {
  const steps: string[] = [], siblings = [new Map<string, number>()];
  const found = (isNode: boolean, ...last: string[]): Location => ({
    path: `/${[...steps, ...last].join("/")}`,
    isNode,
  });
  const step = (test: string): string => {
    const counts = siblings.at(-1)!, position = (counts.get(test) ?? 0) + 1;
    counts.set(test, position);
    return position > 1 ? `${test}[${position}]` : test;
  };

  let at = 0;
  const read = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = at;
    const match = pattern.exec(text);
    if (match) at = pattern.lastIndex;
    return match;
  };
  for (let token = read(CONTENT); token; token = read(CONTENT)) {
    const [whole, comment, instruction, endTag, element] = token;
    if (endTag) {
      if (at > index) return found(false);
      steps.pop();
      if (siblings.length > 1) siblings.pop();
    } else if (element !== undefined) {
      steps.push(step(element));
      siblings.push(new Map());
      if (at > index) return found(true);
      const attributes: string[] = [];
      for (let attribute = read(ATTRIBUTE); attribute; attribute = read(ATTRIBUTE)) {
        if (at > index) attributes.push(found(true, `@${attribute[1]}`).path);
      }
      if (attributes.length > 0) return { path: attributes[0], isNode: true, attributes };
      if (++at > index) return found(true);
    } else if (whole !== "\n" || steps.length > 0) {
      const leaf = step(comment ? "comment()" : instruction ? "processing-instruction()" : "text()");
      if (at > index) return found(true, leaf);
    }
  }
  return found(false);
}
