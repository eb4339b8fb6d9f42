import { CLOSE_BRACKET, PERCENT } from "../../base/ascii.ts";
import { XmlError } from "../../base/error.ts";
import { type Entities, unread } from "../entities/entities.ts";
import { readComment, readInstruction } from "../markup.ts";
import { END, type Scanner } from "../scanning/scanner.ts";
import type { AttributeLists } from "../tags/qname.ts";
import { readAttributeListDeclaration } from "./attribute-list-declaration.ts";
import { DtdCursor } from "./cursor.ts";
import type { ExternalId } from "./declarations.ts";
import { readElementDeclaration } from "./element-declaration.ts";
import { readEntityDeclaration } from "./entity-declaration.ts";

/**
 * Reads [28] doctypedecl, after "<!DOCTYPE", into `entities` and `lists`. It is one token: if a chunk cuts it short,
 * it is read again from its start.
 */
export function readDoctype(document: Scanner, entities: Entities, lists: AttributeLists, baseUri?: string): void {
  entities.general.clear();
  entities.parameter.clear();
  entities.store.length = 0;
  entities.gap = undefined;

  const cursor = new DtdCursor(document, entities, baseUri);
  try {
    cursor.requireSpace("after <!DOCTYPE");
    cursor.qualifiedName("the name of the document element");
    const externalId = document.skipSpace() ? cursor.externalId() : undefined;
    document.skipSpace();
    if (document.skip("[")) {
      readSubset(cursor, lists);
      document.expect("]", "to end the internal subset");
      document.skipSpace();
    }
    document.expect(">", "to end the DOCTYPE");
    document.checkTokenSize();
    if (externalId) readExternalSubset(cursor, externalId, lists);
  } catch (error) {
    if (error instanceof XmlError && error.line === undefined) cursor.scanner.raise(error);
    throw error;
  } finally {
    entities.outside = false;
  }
}

/** [30] extSubset, which is read after the internal subset, and skipped if it is not supplied (5.1). */
function readExternalSubset(cursor: DtdCursor, id: ExternalId, lists: AttributeLists): void {
  const external = { id, baseUri: cursor.baseUri };
  const subset = {
    kind: "DTD",
    name: id.systemId,
    declaredOutside: false,
    external,
    start: 0,
    end: 0,
    leastCost: 0,
  } as const;
  const scanner = cursor.entities.open(subset, cursor.scanner);
  if (!scanner) {
    cursor.entities.gap ??= unread(subset);
    return;
  }
  scanner.checkTokenSize(scanner.end);
  cursor.scanner = scanner;
  readSubset(cursor, lists);
  cursor.leaveEntity();
}

/** [28b] intSubset or [31] extSubsetDecl. */
function readSubset(cursor: DtdCursor, lists: AttributeLists): void {
  // An entity that is used between declarations must hold whole declarations and whole conditional sections (2.8).
  const frames = [{ scanner: cursor.scanner, openSections: 0 }];
  while (true) {
    const frame = frames.at(-1)!, scanner = cursor.scanner;
    cursor.home = frame.scanner;
    cursor.entities.outside = scanner.entity !== undefined;
    scanner.skipSpace();
    scanner.checkTokenSize();
    const next = scanner.peek();
    if (next === END && scanner !== frame.scanner) cursor.leaveEntity();
    else if (next === END || (next === CLOSE_BRACKET && !scanner.entity)) {
      if (frame.openSections > 0) scanner.unexpected('"]]>" to end the conditional section');
      frames.pop();
      if (frames.length === 0) return;
      cursor.leaveEntity();
    } else if (next === PERCENT) {
      if (cursor.enterBetweenDeclarations()) frames.push({ scanner: cursor.scanner, openSections: 0 });
    } else if (frame.openSections > 0 && scanner.skip("]]>")) frame.openSections--;
    else if (!scanner.sees("<![")) readMarkupDeclaration(cursor, lists);
    else if (openConditionalSection(cursor)) frame.openSections++;
  }
}

/** [29] markupdecl */
function readMarkupDeclaration(cursor: DtdCursor, lists: AttributeLists): void {
  const scanner = cursor.scanner;
  if (scanner.skip("<!ELEMENT")) readElementDeclaration(cursor);
  else if (scanner.skip("<!ATTLIST")) readAttributeListDeclaration(cursor, lists);
  else if (scanner.skip("<!ENTITY")) readEntityDeclaration(cursor);
  else if (scanner.skip("<!NOTATION")) readNotationDeclaration(cursor);
  else if (scanner.skip("<!--")) readComment(scanner);
  else if (scanner.skip("<?")) readInstruction(scanner);
  else scanner.unexpected("a declaration such as <!ELEMENT, <!ATTLIST or <!ENTITY");
}

/** [82] NotationDecl, after "<!NOTATION". */
function readNotationDeclaration(cursor: DtdCursor): void {
  cursor.requireSpace("after <!NOTATION");
  cursor.scanner.plainName("a notation name");
  cursor.requireSpace("after the notation name");
  if (!cursor.externalId(true)) cursor.scanner.unexpected("SYSTEM or PUBLIC");
  cursor.endDeclaration("notation");
}

/** Reads the start of a [62] includeSect and returns true, or reads a whole [63] ignoreSect. */
function openConditionalSection(cursor: DtdCursor): boolean {
  if (!cursor.scanner.entity) cursor.scanner.fail("syntax", "The internal subset cannot hold a conditional section");
  cursor.scanner.skip("<![");
  cursor.skipSpace();
  const included = cursor.scanner.skip("INCLUDE");
  if (!included && !cursor.scanner.skip("IGNORE")) cursor.scanner.unexpected("INCLUDE or IGNORE");
  cursor.skipSpace();
  cursor.scanner.expect("[", "to start the conditional section");
  for (let depth = included ? 0 : 1; depth > 0;) {
    const scanner = cursor.scanner;
    if (scanner.skip("<![")) depth++;
    else if (scanner.skip("]]>")) depth--;
    else if (scanner.peek() !== END) scanner.character();
    else if (scanner !== cursor.home) cursor.leaveEntity();
    else scanner.unexpected('"]]>" to end the ignored section');
  }
  return included;
}
