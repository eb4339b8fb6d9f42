import { quote, XmlError } from "../../base/error.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import type { IdTest } from "../../tree/id-index.ts";
import { ElementNode } from "../../tree/nodes.ts";
import type { Name, Selector } from "../options.ts";
import { ambiguousIdError, idTest, missingIdError } from "./ids.ts";
import { matchesName } from "./names.ts";

/** Tests start tags against a list of selectors, and remembers which of them have matched. */
export class Selectors {
  /** For each wanted ID, the number of the tag that carried it, or 0. */
  readonly #ids = new Map<string, number>();
  /** A value with fewer bytes than this is no wanted ID, and need not be decoded. */
  #shortestId = Infinity;
  readonly #names: Name[] = [];
  /** By order. */
  readonly #elements = new Map<number, ElementNode>();
  readonly #matched = new Set<object | undefined>();
  readonly #isId: IdTest;
  #tagsSeen = 0;

  constructor(selectors: readonly Selector[], idAttributes: readonly Name[] | undefined) {
    this.#isId = idTest(idAttributes);
    for (const selector of selectors) {
      const id = (selector as { id?: string }).id;
      if (selector instanceof ElementNode) this.#elements.set(selector.order, selector);
      else if (id === undefined) this.#names.push(selector as Name);
      else {
        this.#ids.set(id, 0);
        this.#shortestId = Math.min(this.#shortestId, id.length);
      }
    }
  }

  /** Every tag must come here, so that a second bearer of a wanted ID is found. */
  match(tag: StartTag): boolean {
    this.#tagsSeen++;
    let matches = this.#ids.size > 0 && this.#matchId(tag);
    for (const name of this.#names) if (matchesName(name, tag)) matches = this.#note(name);
    return this.#elements.has(tag.order) ? this.#note(this.#elements.get(tag.order)) : matches;
  }

  #note(selector: object | undefined): true {
    this.#matched.add(selector);
    return true;
  }

  #matchId(tag: StartTag): boolean {
    let matches = false;
    for (let i = 0; i < tag.count; i++) {
      const attribute = tag.attributes[i];
      if (attribute.end - attribute.start < this.#shortestId) continue;
      if (!attribute.declaredId && !this.#isId(attribute.name.localName, attribute.binding.uri)) continue;
      const id = attribute.value, bearer = this.#ids.get(id);
      if (bearer === undefined) continue;
      if (bearer !== 0 && bearer !== this.#tagsSeen) throw ambiguousIdError(id);
      this.#ids.set(id, this.#tagsSeen);
      matches = true;
    }
    return matches;
  }

  /** A selector that includes nothing is an error, so that nobody signs zero bytes by mistake. */
  requireAllMatched(): void {
    for (const [id, bearer] of this.#ids) if (bearer === 0) throw missingIdError(id);
    for (const selector of [...this.#names, ...this.#elements.values()]) {
      if (this.#matched.has(selector)) continue;
      const { localName, namespace } = selector as Name;
      const name = quote(namespace === undefined ? localName : `{${namespace}}${localName}`);
      throw new XmlError(
        "selection",
        selector instanceof ElementNode ? `The element ${name} is outside the input` : `No element is named ${name}`,
      );
    }
  }
}
