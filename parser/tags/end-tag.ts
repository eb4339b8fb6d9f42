import * as ascii from "../../base/ascii.ts";
import { excerpt, XmlError } from "../../base/error.ts";
import type { Scanner } from "../scanning/scanner.ts";
import type { QName } from "./qname.ts";

const GREATER = ascii.GREATER;

/** [42] ETag, with the constraint Element Type Match. */
export function readEndTag(scanner: Scanner, expected: QName | undefined): void {
  scanner.pos += "</".length;
  if (expected !== undefined && scanner.byteAfter(expected.bytes) === GREATER) scanner.pos += expected.bytes.length;
  else readNameAndSpace(scanner, expected);
  scanner.pos++;
  scanner.checkTokenSize();
}

function readNameAndSpace(scanner: Scanner, expected: QName | undefined): void {
  const name = scanner.name('a name after "</"');
  if (name !== expected?.text) {
    const problem = expected ? `does not match <${excerpt(expected.text)}>` : "has no start tag";
    throw new XmlError("syntax", `The end tag </${excerpt(name)}> ${problem}`);
  }
  scanner.skipSpace();
  if (!scanner.sees(">")) scanner.unexpected('">" to close the end tag');
}
