import { quote, XmlError } from "../../base/error.ts";
import type { Name } from "../../canon/options.ts";
import { ambiguousIdError, idTest, missingIdError } from "../../canon/subset/ids.ts";
import { isId } from "../../canon/subset/names.ts";
import { type IdIndex, indexIds } from "../../tree/id-index.ts";
import type { DocumentNode, ElementNode, Parent } from "../../tree/nodes.ts";
import { findElements } from "../../tree/search.ts";
import type { Target } from "./uris.ts";

/** Finds what IDs and names stand for in one document. */
export class Targets {
  readonly #document: DocumentNode;
  readonly #idAttributes: readonly Name[] | undefined;
  /** Only `omittedUri` names a target by its name, so there is one at most. */
  #named: ElementNode | undefined;
  #ids: IdIndex | undefined;

  constructor(document: DocumentNode, idAttributes: readonly Name[] | undefined) {
    this.#document = document;
    this.#idAttributes = idAttributes;
  }

  nodeOf(top: Target["top"]): Parent {
    if (top === "document") return this.#document;
    if (isId(top)) return this.require(top.id);
    return this.#named ??= onlyMatch(findElements(this.#document, top.localName, top.namespace), top, "omittedUri");
  }

  require(id: string): ElementNode {
    const element = this.find(id);
    if (element) return element;
    const remedy = "the option idAttributes can name its attribute";
    throw new XmlError("selection", `${missingIdError(id).message}; ${remedy}`);
  }

  find(id: string): ElementNode | undefined {
    const bearers = this.bearersOf(id);
    if (bearers.length > 1) throw ambiguousIdError(id);
    return bearers.at(0);
  }

  bearersOf(id: string): readonly ElementNode[] {
    this.#ids ??= indexIds(this.#document, idTest(this.#idAttributes));
    return this.#ids.get(id) ?? [];
  }
}

export function onlyMatch(matches: readonly ElementNode[], { localName }: Name, option: string): ElementNode {
  if (matches.length === 1) return matches[0];
  const problem = `needs one element named ${quote(localName)}, but ${matches.length} match`;
  throw new XmlError("selection", `The option "${option}" ${problem}`);
}
