import { PERCENT } from "../../base/ascii.ts";
import { isSpace } from "../../base/characters.ts";
import { quote } from "../../base/error.ts";
import { type Entities, unread } from "../entities/entities.ts";
import { readEntityReference } from "../scanning/references.ts";
import { END, type Scanner } from "../scanning/scanner.ts";
import { localPartOf } from "../tags/qname.ts";
import type { ExternalId } from "./declarations.ts";

/** Anything but [13] PubidChar. */
const NOT_IN_PUBLIC_ID = /[^\w \r\n\-'()+,./:=?;!*#@$%]/u;

/** Moves through a DTD and the parameter entities that it refers to, hiding their edges from the declarations. */
export class DtdCursor {
  /** The innermost open entity. */
  scanner: Scanner;
  /** The entity in which the present declaration started, and which it may not leave. */
  home: Scanner;
  readonly entities: Entities;
  readonly #documentUri: string;

  constructor(document: Scanner, entities: Entities, documentUri = "") {
    this.scanner = this.home = document;
    this.entities = entities;
    this.#documentUri = documentUri;
  }

  /** The URI of the innermost external entity, or undefined in the internal subset. */
  get externalUri(): string | undefined {
    for (let scanner: Scanner | undefined = this.scanner; scanner; scanner = scanner.parent) {
      if (scanner.uri !== undefined) return scanner.uri;
    }
    return undefined;
  }

  get baseUri(): string {
    return this.externalUri ?? this.#documentUri;
  }

  /** After a part of the DTD that was not read, later declarations might be overridden, and are ignored (5.1). */
  get ignoresDeclarations(): boolean {
    return this.entities.gap !== undefined && !this.entities.standalone;
  }

  /** Skips white space inside a declaration. Each edge of a parameter entity counts as a space (4.4.8). */
  skipSpace(): boolean {
    for (let skipped = false;; skipped = true) {
      const scanner = this.scanner;
      if (scanner.skipSpace()) continue;
      if (scanner.peek() === END && scanner !== this.home) this.leaveEntity();
      else if (scanner.peek() === PERCENT && !isSpace(scanner.peek(1))) this.enterInsideDeclaration();
      else return skipped;
    }
  }

  requireSpace(where: string): void {
    if (!this.skipSpace()) this.scanner.unexpected(`a space ${where}`);
  }

  endDeclaration(kind: string): void {
    this.skipSpace();
    this.scanner.expect(">", `to end the ${kind} declaration`);
  }

  /** At a [69] PEReference between declarations. Returns whether the entity could be read. */
  enterBetweenDeclarations(): boolean {
    const scanner = this.scanner, start = scanner.pos, name = readEntityReference(scanner, "%");
    if (this.#enter(name)) return true;
    const entity = this.entities.parameter.get(name), undeclared = `parameter entity ${quote(name)} is not declared`;
    if (this.entities.standalone && !entity) scanner.fail("entity", `The ${undeclared}`, start);
    this.entities.gap ??= entity ? unread(entity) : `the ${undeclared}`;
    return false;
  }

  /** At a [69] PEReference inside a declaration, with the constraint PEs in Internal Subset. */
  enterInsideDeclaration(): void {
    const scanner = this.scanner, start = scanner.pos, name = readEntityReference(scanner, "%");
    if (this.externalUri === undefined) {
      scanner.fail("syntax", "In the internal subset, a parameter entity can be used only between declarations", start);
    }
    if (!this.#enter(name)) {
      scanner.fail("entity", `The parameter entity ${quote(name)} is not declared, or was not read`, start);
    }
  }

  #enter(name: string): boolean {
    const entity = this.entities.parameter.get(name);
    const inner = entity && this.entities.open(entity, this.scanner);
    if (inner) this.scanner = inner;
    return inner !== undefined;
  }

  leaveEntity(): void {
    this.scanner = this.entities.close(this.scanner);
  }

  /** The name of an element type or attribute, which must be a QName here too (Namespaces, 4). */
  qualifiedName(what: string): string {
    const { scanner } = this, start = scanner.skipName(what);
    localPartOf(scanner.source, start, scanner.pos);
    return scanner.source.decode(start, scanner.pos);
  }

  /** [75] ExternalID, if it is there. A notation may have [83] PublicID instead. */
  externalId(systemIdOptional = false): ExternalId | undefined {
    let publicId: string | undefined;
    if (this.scanner.skip("PUBLIC")) {
      this.requireSpace("after PUBLIC");
      publicId = this.#publicId();
      const spaced = this.skipSpace();
      if (systemIdOptional && !this.scanner.seesQuote()) return { systemId: "", publicId };
      if (!spaced) this.scanner.unexpected("a space and a system identifier");
    } else if (this.scanner.skip("SYSTEM")) this.requireSpace("after SYSTEM");
    else return undefined;
    const systemId = this.scanner.literal("a system identifier");
    return publicId === undefined ? { systemId } : { systemId, publicId };
  }

  /** [12] PubidLiteral, with its white space normalized (4.2.2). */
  #publicId(): string {
    const start = this.scanner.pos, literal = this.scanner.literal("a public identifier");
    const stray = NOT_IN_PUBLIC_ID.exec(literal);
    if (stray) this.scanner.fail("syntax", `A public identifier must not hold ${quote(stray[0])}`, start);
    return literal.trim().replace(/\s+/g, " ");
  }
}
