// Element type declarations. Nothing is validated, so they are checked for their form and dropped.
import { limitError } from "../../base/limits.ts";
import type { DtdCursor } from "./cursor.ts";

/** [45] elementdecl, after "<!ELEMENT". */
export function readElementDeclaration(cursor: DtdCursor): void {
  cursor.requireSpace("after <!ELEMENT");
  cursor.qualifiedName("an element name");
  cursor.requireSpace("after the element name");
  if (!cursor.scanner.skip("EMPTY") && !cursor.scanner.skip("ANY")) {
    if (!cursor.scanner.skip("(")) cursor.scanner.unexpected("EMPTY, ANY or a content model in parentheses");
    cursor.skipSpace();
    if (cursor.scanner.skip("#PCDATA")) readMixed(cursor);
    else readChildren(cursor);
  }
  cursor.endDeclaration("element");
}

/** [51] Mixed, after "#PCDATA". */
function readMixed(cursor: DtdCursor): void {
  let hasNames = false;
  for (cursor.skipSpace(); cursor.scanner.skip("|"); cursor.skipSpace()) {
    cursor.skipSpace();
    cursor.qualifiedName("an element name");
    hasNames = true;
  }
  if (!cursor.scanner.skip(")*")) cursor.scanner.expect(hasNames ? ")*" : ")", "to end the mixed content model");
}

/** [47] children, after the first "(". */
function readChildren(cursor: DtdCursor): void {
  // For each open group, "|" for a [49] choice, "," for a [50] seq, or "" while it has one member.
  const separators = [""];
  while (true) {
    for (cursor.skipSpace(); cursor.scanner.skip("("); cursor.skipSpace()) {
      const { limits } = cursor.scanner;
      if (separators.push("") > limits.depth) throw limitError("The depth of a content model", limits, "depth");
    }
    cursor.qualifiedName("an element name in the content model");
    skipOccurrence(cursor);
    for (cursor.skipSpace(); cursor.scanner.skip(")"); cursor.skipSpace()) {
      skipOccurrence(cursor);
      separators.pop();
      if (separators.length === 0) return;
    }
    const separator = separators.pop() || (cursor.scanner.sees("|") ? "|" : ",");
    cursor.scanner.expect(separator, 'or ")" in the content model');
    separators.push(separator);
  }
}

function skipOccurrence({ scanner }: DtdCursor): boolean {
  return scanner.skip("?") || scanner.skip("*") || scanner.skip("+");
}
