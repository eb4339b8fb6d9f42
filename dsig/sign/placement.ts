import { quote, XmlError } from "../../base/error.ts";
import type { Name } from "../../canon/options.ts";
import { isId } from "../../canon/subset/names.ts";
import { DocumentNode, type ElementNode, type Parent } from "../../tree/nodes.ts";
import { findElements } from "../../tree/search.ts";
import type { Targets } from "../references/targets.ts";
import { tagOf } from "../syntax/elements.ts";
import type { Relation } from "./editable-document.ts";
import type { Anchor, SignaturePlace } from "./options.ts";

/** Where a new Signature goes. */
export class Placement {
  readonly relation: Relation;
  readonly anchor: ElementNode;
  readonly #parent: ElementNode;

  constructor(place: SignaturePlace | undefined, firstSigned: Parent, targets: Targets) {
    const home = firstSigned instanceof DocumentNode ? firstSigned.root : firstSigned;
    const [relation = "lastIn", anchor] = Object.entries(place ?? {})[0] as [Relation?, Anchor?] ?? [];
    this.relation = relation;
    this.anchor = !anchor ? home : isId(anchor) ? targets.require(anchor.id) : findByName(anchor, home);
    const parent = relation.endsWith("In") ? this.anchor : this.anchor.parent;
    if (parent instanceof DocumentNode) {
      throw new XmlError("selection", `The Signature cannot stand ${relation} the root element ${tagOf(this.anchor)}`);
    }
    this.#parent = parent;
  }

  isInside(top: Parent): boolean {
    return top.contains(this.#parent);
  }

  /** The order of the Signature in the tree of the signed document. */
  get order(): number {
    const { relation, anchor } = this;
    return relation === "before" ? anchor.order : (relation === "firstIn" ? anchor.order : anchor.last) + 1;
  }
}

function findByName({ localName, namespace }: Name, home: ElementNode): ElementNode {
  const children = home.elements(localName, namespace);
  const matches = children.length > 0 ? children : findElements(home.document, localName, namespace);
  if (matches.length === 1) return matches[0];
  throw new XmlError("selection", `The place needs one element named ${quote(localName)}, but ${matches.length} match`);
}
