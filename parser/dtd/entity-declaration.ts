import { AMPERSAND, PERCENT } from "../../base/ascii.ts";
import type { Bytes } from "../../base/bytes.ts";
import { readCharacterReference, readEntityReference } from "../scanning/references.ts";
import { allCharsExcept } from "../scanning/runs.ts";
import { END } from "../scanning/scanner.ts";
import type { DtdCursor } from "./cursor.ts";

const VALUE_CHARS = /* @__PURE__ */ allCharsExcept("\"'%&\r");

/** [70] EntityDecl, after "<!ENTITY". The first declaration of an entity is binding (4.2). */
export function readEntityDeclaration(cursor: DtdCursor): void {
  const { entities, baseUri } = cursor, declaredOutside = entities.outside;
  cursor.requireSpace("after <!ENTITY");
  const isParameter = cursor.scanner.skip("%");
  if (isParameter) cursor.requireSpace('after "%"');
  const name = cursor.scanner.plainName("an entity name");
  cursor.requireSpace("after the entity name");

  const id = cursor.externalId(), start = entities.store.length;
  const external = id && { id, baseUri, unparsed: !isParameter && readNotationData(cursor) };
  if (!id) readEntityValue(cursor, entities.store);
  cursor.endDeclaration("entity");

  const table = isParameter ? entities.parameter : entities.general, kind = isParameter ? "parameter entity" : "entity";
  if (cursor.ignoresDeclarations || table.get(name)) return;
  table.set(name, { kind, name, declaredOutside, external, start, end: entities.store.length, leastCost: undefined });
}

/** [76] NDataDecl, if it is there. */
function readNotationData(cursor: DtdCursor): boolean {
  if (!cursor.skipSpace() || !cursor.scanner.skip("NDATA")) return false;
  cursor.requireSpace("after NDATA");
  cursor.scanner.plainName("a notation name");
  return true;
}

/** [9] EntityValue. Character and parameter-entity references are replaced; general ones stay as they are (4.5). */
function readEntityValue(cursor: DtdCursor, text: Bytes): void {
  const literal = cursor.scanner, delimiter = literal.openQuote("SYSTEM, PUBLIC or a value");
  while (true) {
    const scanner = cursor.scanner, start = scanner.pos, stop = scanner.skipRun(VALUE_CHARS), end = scanner.pos;
    text.pushSpan(scanner.source, start, end);
    if (stop === delimiter && scanner === literal) break;
    if (stop === END) {
      if (scanner === literal) scanner.unexpected("the closing quote of the entity value");
      cursor.leaveEntity();
    } else if (stop === PERCENT) cursor.enterInsideDeclaration();
    else if (stop !== AMPERSAND) text.pushCodePoint(scanner.character());
    else if (scanner.sees("&#")) text.pushCodePoint(readCharacterReference(scanner));
    else {
      readEntityReference(scanner, "&");
      text.pushSpan(scanner.source, end, scanner.pos);
    }
  }
  literal.pos++;
}
