import { tagOf, XmlError } from "../../base/error.ts";
import type { Name } from "../../canon/options.ts";
import { isId } from "../../canon/subset/names.ts";
import type { Relation } from "../../edit/editable-document.ts";
import { DocumentNode, type ElementNode } from "../../tree/nodes.ts";
import { findElements } from "../../tree/search.ts";
import { onlyMatch, type Targets } from "../references/targets.ts";
import type { Anchor, SignaturePlace } from "./options.ts";

/** Where a new Signature goes. */
export class Placement {
  readonly relation: Relation;
  readonly anchor: ElementNode;
  readonly parent: ElementNode;

  /** A name is first sought among the children of `home`. Without a place, the Signature goes last in it. */
  constructor(place: SignaturePlace | undefined, home: ElementNode, targets: Targets) {
    const [relation = "lastIn", anchor] = Object.entries(place ?? {})[0] as [Relation?, Anchor?] ?? [];
    this.relation = relation;
    this.anchor = !anchor ? home : isId(anchor) ? targets.require(anchor.id) : findByName(anchor, home);
    const parent = relation.endsWith("In") ? this.anchor : this.anchor.parent;
    if (parent instanceof DocumentNode) {
      throw new XmlError("selection", `The Signature cannot stand ${relation} the root element ${tagOf(this.anchor)}`);
    }
    this.parent = parent;
  }

  /** The order of the Signature in the tree of the signed document. */
  get order(): number {
    const { relation, anchor } = this;
    return relation === "before" ? anchor.order : (relation === "firstIn" ? anchor.order : anchor.last) + 1;
  }
}

function findByName(name: Name, home: ElementNode): ElementNode {
  const children = home.elements(name.localName, name.namespace);
  return onlyMatch(
    children.length > 0 ? children : findElements(home.document, name.localName, name.namespace),
    name,
    "place",
  );
}
