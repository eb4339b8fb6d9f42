import * as ascii from "../../base/ascii.ts";
import { type Budget, ITEM_COST } from "../../base/budget.ts";
import { Bytes } from "../../base/bytes.ts";
import { excerpt, quote } from "../../base/error.ts";
import { limitError } from "../../base/limits.ts";
import type { AttributeList, AttributeType } from "../dtd/declarations.ts";
import type { Entities } from "../entities/entities.ts";
import { allCharsExcept } from "../scanning/runs.ts";
import type { Scanner } from "../scanning/scanner.ts";
import { collapseSpaces, readAttributeValue } from "./attribute-value.ts";
import type { NameTable } from "./name-table.ts";
import { NO_NAMESPACE } from "./namespaces.ts";
import { NO_NAME, type QName } from "./qname.ts";
import type { Attribute, StartTag } from "./start-tag.ts";

const EQUALS = ascii.EQUALS;
const GREATER = ascii.GREATER;
const QUOTE = ascii.QUOTE;
const SLASH = ascii.SLASH;
const SPACE = ascii.SPACE;

/** What a value in double quotes can hold and still be its own canonical form. */
const VERBATIM_VALUE = /* @__PURE__ */ allCharsExcept('"<&\t\n\r');

/** Reads start tags as XML 1.0 defines them, with what the DTD adds. Namespaces are a later step. */
export class TagReader {
  readonly #tag: StartTag;
  readonly #names: NameTable;
  readonly #entities: Entities;
  readonly #budget: Budget;
  /** The values of the present tag that differ from their source. */
  readonly #values = new Bytes();
  #tagsWithDeclarations = 0;
  #previous = NO_NAME;

  constructor(tag: StartTag, names: NameTable, entities: Entities, budget: Budget) {
    this.#tag = tag;
    this.#names = names;
    this.#entities = entities;
    this.#budget = budget;
  }

  /** Reads [40] STag or [44] EmptyElemTag, and returns true for the latter. */
  read(scanner: Scanner): boolean {
    const tag = this.#tag;
    tag.source = scanner.source;
    tag.start = scanner.pos++;
    tag.count = this.#values.length = 0;
    tag.verbatim = true;
    const name = this.#names.readElementName(scanner, this.#previous);
    tag.name = this.#previous = name;

    let next = skipSpace(scanner, tag);
    for (let last = name; next !== GREATER && next !== SLASH; next = skipSpace(scanner, tag)) {
      last = this.#attribute(scanner, last);
    }
    tag.end = scanner.pos++;
    if (next === SLASH) {
      if (scanner.peek() !== GREATER) scanner.unexpected('">" after "/" in a tag');
      scanner.pos++;
    }
    scanner.checkTokenSize();
    if (name.attributeList?.hasEffect) this.#applyDeclarations(name.attributeList);
    return next === SLASH;
  }

  /** [41] Attribute. Returns its name. */
  #attribute(scanner: Scanner, previous: QName): QName {
    const name = this.#names.readAttributeName(scanner, previous);
    const afterName = scanner.pos, attribute = this.#add(name, afterName - name.bytes.length);
    if (scanner.peek() === EQUALS && scanner.peek(1) === QUOTE) {
      scanner.pos += 2;
      if (scanner.skipRun(VERBATIM_VALUE) === QUOTE) {
        attribute.setSpan(scanner.source, afterName + 2, scanner.pos++);
        attribute.verbatim = true;
        return name;
      }
      scanner.pos = afterName;
    }
    this.#normalizedValue(scanner, attribute);
    return name;
  }

  #normalizedValue(scanner: Scanner, attribute: Attribute): void {
    const values = this.#values, start = values.length;
    scanner.skipSpace();
    if (!scanner.skip("=")) scanner.unexpected(`"=" and a value after the attribute ${quote(attribute.name.text)}`);
    scanner.skipSpace();
    readAttributeValue(scanner, scanner.openQuote("an attribute value"), values, this.#entities);
    attribute.setSpan(values, start, values.length);
    this.#tag.verbatim = false;
  }

  #add(name: QName, at: number): Attribute {
    const { limits } = this.#budget;
    if (this.#tag.count >= limits.attributes) throw limitError("The number of attributes", limits, "attributes");
    const attribute = this.#tag.add(name, NO_NAMESPACE);
    attribute.at = at;
    return attribute;
  }

  /** Normalizes by declared type (3.3.3), and adds the default values (3.3.2). */
  #applyDeclarations({ definitions, defaults }: AttributeList<QName>): void {
    const tag = this.#tag, number = ++this.#tagsWithDeclarations;
    for (let i = 0; i < tag.count; i++) {
      const definition = definitions.get(tag.attributes[i].name.text);
      if (!definition) continue;
      definition.specifiedIn = number;
      if (definition.type !== "CDATA") this.#applyType(tag.attributes[i], definition.type);
    }
    for (const { definition, name, start, end } of defaults) {
      if (definition.specifiedIn === number) continue;
      this.#budget.spend(name.bytes.length + end - start + ITEM_COST, "default attributes");
      const attribute = this.#add(name, tag.start);
      attribute.setSpan(this.#entities.store, start, end);
      attribute.declaredId = definition.type === "ID";
      tag.verbatim = false;
    }
  }

  #applyType(attribute: Attribute, type: AttributeType): void {
    const values = this.#values, start = values.length;
    attribute.declaredId = type === "ID";
    collapseSpaces(attribute.source, attribute.start, attribute.end, values);
    if (values.length - start === attribute.end - attribute.start) values.length = start;
    else {
      attribute.setSpan(values, start, values.length);
      this.#tag.verbatim = false;
    }
  }
}

/** Moves on to the next attribute or to the end of the tag, and returns the byte there. */
function skipSpace(scanner: Scanner, tag: StartTag): number {
  const next = scanner.peek();
  if (next === GREATER || next === SLASH) return next;
  // One space and then a name is the canonical spelling, and the usual one.
  if (next === SPACE && scanner.peek(1) > GREATER) return scanner.data[++scanner.pos];

  tag.verbatim = false;
  if (!scanner.skipSpace()) refuseNext(scanner, tag);
  return scanner.peek();
}

function refuseNext(scanner: Scanner, { name }: StartTag): never {
  scanner.unexpected(`a space, ">" or "/>" in the tag <${excerpt(name.text)}>`);
}
