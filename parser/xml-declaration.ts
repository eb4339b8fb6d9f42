import { isSpace } from "../base/characters.ts";
import { quote } from "../base/error.ts";
import type { Scanner } from "./scanning/scanner.ts";

export interface XmlDeclaration {
  version?: string;
  encoding?: string;
  standalone?: string;
}

/** [26] VersionNum, [81] EncName and [32] SDDecl, in the order in which they must come. */
const PSEUDO_ATTRIBUTES = [
  ["version", /^1\.\d+$/, '"1.0"'],
  ["encoding", /^[A-Za-z][\w.-]*$/, 'a name such as "UTF-8"'],
  ["standalone", /^(yes|no)$/, '"yes" or "no"'],
] as const;

/** Reads [23] XMLDecl, or in an external entity [77] TextDecl, if it is there. */
export function readXmlDeclaration(scanner: Scanner): XmlDeclaration {
  const declaration: XmlDeclaration = {};
  if (!scanner.sees("<?xml") || !isSpace(scanner.peek("<?xml".length))) return declaration;
  scanner.skip("<?xml");
  const required = scanner.entity ? "encoding" : "version";
  let spaced = scanner.skipSpace();
  for (const [name, pattern, description] of PSEUDO_ATTRIBUTES) {
    if (name === "standalone" && scanner.entity) break;
    if (!spaced || !scanner.skip(name)) {
      if (name === required) scanner.unexpected(`${spaced ? "" : "a space and "}"${name}" in the XML declaration`);
      continue;
    }
    scanner.skipSpace();
    scanner.expect("=", `after "${name}"`);
    scanner.skipSpace();
    const start = scanner.pos, value = scanner.literal(`the ${name}`);
    if (!pattern.test(value)) scanner.fail("syntax", `The ${name} must be ${description}, not ${quote(value)}`, start);
    declaration[name] = value;
    spaced = scanner.skipSpace();
  }
  scanner.expect("?>", "to end the XML declaration");
  scanner.checkTokenSize();
  return declaration;
}
