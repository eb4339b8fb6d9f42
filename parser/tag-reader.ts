import { EQUALS, GREATER, QUOTE, SLASH, SPACE } from "./ascii.ts";
import { collapseSpaces, readAttributeValue } from "./attribute-value.ts";
import { type Budget, ITEM_COST } from "./budget.ts";
import { Bytes } from "./bytes.ts";
import { allCharsExcept } from "./runs.ts";
import type { AttributeList } from "./dtd/declarations.ts";
import type { Entities } from "./entities.ts";
import { excerpt, quote } from "./error.ts";
import { limitError } from "./limits.ts";
import { NameTable } from "./name-table.ts";
import { NO_NAMESPACE } from "./namespaces.ts";
import type { QName } from "./qname.ts";
import type { Scanner } from "./scanner.ts";
import type { Attribute, StartTag } from "./start-tag.ts";

/** What a value in double quotes can hold and still be its own canonical form. */
const VERBATIM_VALUE = /* @__PURE__ */ allCharsExcept('"<&\t\n');

/** Reads start tags as XML 1.0 defines them, with what the DTD adds. Namespaces are a later step. */
export class TagReader {
  readonly #tag: StartTag;
  readonly #names: NameTable;
  readonly #entities: Entities;
  readonly #budget: Budget;
  /** The values of the present tag that differ from their source. */
  readonly #values = new Bytes();
  #previous: QName | undefined = undefined;

  constructor(tag: StartTag, lists: ReadonlyMap<string, AttributeList>, entities: Entities, budget: Budget) {
    this.#tag = tag;
    this.#names = new NameTable(lists);
    this.#entities = entities;
    this.#budget = budget;
  }

  /** Reads [40] STag or [44] EmptyElemTag, and returns true for the latter. */
  read(scanner: Scanner): boolean {
    const tag = this.#tag, previous = this.#previous;
    tag.source = scanner.source;
    tag.start = scanner.pos++;
    tag.count = this.#values.length = 0;
    tag.verbatim = true;
    const name = this.#names.read(scanner, previous?.nextElementSlot ?? 0, 'a name after "<" (in text, write &lt;)');
    if (previous) previous.nextElementSlot = name.slot;
    tag.name = this.#previous = name;

    let next = scanner.peek();
    for (let last = name; next !== GREATER && next !== SLASH; next = scanner.peek()) {
      const spaceStart = scanner.pos;
      if (!scanner.skipSpace()) scanner.unexpected(`a space, ">" or "/>" in the tag <${excerpt(name.text)}>`);
      const afterSpace = scanner.peek(), isEnd = afterSpace === GREATER || afterSpace === SLASH;
      if (isEnd || next !== SPACE || scanner.pos > spaceStart + 1) tag.verbatim = false;
      if (!isEnd) last = this.#attribute(scanner, last);
    }
    tag.end = scanner.pos++;
    if (next === SLASH) scanner.expect(">", 'after "/" in a tag');
    scanner.checkTokenSize();
    if (name.attributeList) this.#applyDeclarations(name.attributeList);
    return next === SLASH;
  }

  /** [41] Attribute. Returns its name. */
  #attribute(scanner: Scanner, previous: QName): QName {
    const name = this.#names.read(scanner, previous.nextAttributeSlot, 'an attribute name, ">" or "/>"');
    previous.nextAttributeSlot = name.slot;
    const attribute = this.#add(name), afterName = scanner.pos;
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

  #add(name: QName): Attribute {
    const limits = this.#budget.limits;
    if (this.#tag.count >= limits.attributes) throw limitError("The number of attributes", limits, "attributes");
    return this.#tag.add(name, NO_NAMESPACE);
  }

  /** Adds the default values (3.3.2), and normalizes by declared type (3.3.3). */
  #applyDeclarations({ defaults, types, hasTokenTypes }: AttributeList): void {
    const tag = this.#tag;
    if (defaults.length > 0) this.#addDefaults(defaults);
    for (let i = 0; hasTokenTypes && i < tag.count; i++) {
      const attribute = tag.attributes[i], type = types.get(attribute.name.text) ?? "CDATA";
      if (type === "CDATA") continue;
      attribute.declaredId = type === "ID";
      const values = this.#values, start = values.length;
      collapseSpaces(attribute.source, attribute.start, attribute.end, values);
      if (values.length - start === attribute.end - attribute.start) values.length = start;
      else {
        attribute.setSpan(values, start, values.length);
        tag.verbatim = false;
      }
    }
  }

  #addDefaults(defaults: AttributeList["defaults"]): void {
    const tag = this.#tag, specified = new Set<string>();
    for (let i = 0; i < tag.count; i++) specified.add(tag.attributes[i].name.text);
    for (const { name, value } of defaults) {
      if (specified.has(name.text)) continue;
      this.#budget.spend(name.bytes.length + value.length + ITEM_COST, "default attributes");
      this.#add(name).setSpan(value, 0, value.length);
      tag.verbatim = false;
    }
  }
}
