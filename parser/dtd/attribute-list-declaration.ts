import { quote } from "../../base/error.ts";
import { collapseSpaces, readAttributeValue } from "../tags/attribute-value.ts";
import { type AttributeLists, QName } from "../tags/qname.ts";
import type { DtdCursor } from "./cursor.ts";
import { AttributeList, type AttributeType } from "./declarations.ts";

/** [56] TokenizedType, apart from ID. */
const TOKENIZED_TYPE = /^(IDREFS?|ENTITY|ENTITIES|NMTOKENS?)$/;

/** [52] AttlistDecl, after "<!ATTLIST". The first definition of an attribute is binding (3.3). */
export function readAttributeListDeclaration(cursor: DtdCursor, lists: AttributeLists): void {
  cursor.requireSpace("after <!ATTLIST");
  const element = cursor.qualifiedName("an element name");
  while (cursor.skipSpace() && !cursor.scanner.sees(">")) {
    const name = cursor.qualifiedName('an attribute name or ">"');
    cursor.requireSpace("after the attribute name");
    const type = readType(cursor);
    cursor.requireSpace("after the attribute type");
    const start = readDefault(cursor, type), end = cursor.entities.store.length;
    if (cursor.ignoresDeclarations) continue;

    const list = lists.get(element) ?? new AttributeList<QName>();
    lists.set(element, list);
    if (list.definitions.get(name)) continue;
    const definition = { type, specifiedIn: 0 };
    list.definitions.set(name, definition);
    list.hasEffect ||= type !== "CDATA" || start !== undefined;
    if (start !== undefined) list.defaults.push({ definition, name: QName.of(name), start, end });
  }
  cursor.endDeclaration("attribute list");
}

/** [54] AttType */
function readType(cursor: DtdCursor): AttributeType {
  const scanner = cursor.scanner, start = scanner.pos;
  if (scanner.sees("(")) {
    readAlternatives(cursor, () => cursor.scanner.skipNameToken("a value of the enumeration"));
    return "tokens";
  }
  const keyword = scanner.name("an attribute type");
  if (keyword === "CDATA" || keyword === "ID") return keyword;
  if (keyword === "NOTATION") {
    cursor.requireSpace("after NOTATION");
    readAlternatives(cursor, () => cursor.scanner.plainName("a notation name"));
  } else if (!TOKENIZED_TYPE.test(keyword)) scanner.fail("syntax", `${quote(keyword)} is no attribute type`, start);
  return "tokens";
}

/** The list of a [58] NotationType or [59] Enumeration. */
function readAlternatives(cursor: DtdCursor, readOne: () => unknown): void {
  cursor.scanner.expect("(", "to start the list");
  do {
    cursor.skipSpace();
    readOne();
    cursor.skipSpace();
  } while (cursor.scanner.skip("|"));
  cursor.scanner.expect(")", 'or "|" in the list');
}

/** [60] DefaultDecl. If there is a value, it is normalized to the end of the store, and its start is returned. */
function readDefault(cursor: DtdCursor, type: AttributeType): number | undefined {
  if (cursor.scanner.skip("#REQUIRED") || cursor.scanner.skip("#IMPLIED")) return undefined;
  if (cursor.scanner.skip("#FIXED")) cursor.requireSpace("after #FIXED");
  const scanner = cursor.scanner, store = cursor.entities.store, start = store.length;
  const delimiter = scanner.openQuote("#REQUIRED, #IMPLIED or a default value");
  readAttributeValue(scanner, delimiter, store, cursor.ignoresDeclarations ? undefined : cursor.entities);
  if (type === "CDATA") return start;
  const end = store.length;
  collapseSpaces(store, start, end, store);
  return end;
}
