import { tagOf, XmlError } from "../../base/error.ts";
import type { Name } from "../../canon/options.ts";
import { isId } from "../../canon/subset/names.ts";
import type { Relation } from "../../edit/editable-document.ts";
import { DSIG } from "../../keys/algorithms.ts";
import { DocumentNode, type ElementNode } from "../../tree/nodes.ts";
import { findElements } from "../../tree/search.ts";
import { selfAndAncestors } from "../../tree/walks.ts";
import { onlyMatch, type Targets } from "../references/targets.ts";
import type { Anchor, SignaturePlace } from "./options.ts";

interface Place {
  readonly relation: Relation;
  readonly anchor: ElementNode;
}

/** Where a new Signature goes. */
export class Placement {
  readonly relation: Relation;
  readonly anchor: ElementNode;
  readonly parent: ElementNode;

  /** A name is first sought among the children of `home`. */
  constructor(place: SignaturePlace | undefined, home: ElementNode, targets: Targets) {
    const { relation, anchor } = place ? findPlace(place, home, targets) : defaultPlace(home);
    const parent = relation.endsWith("In") ? anchor : anchor.parent;
    if (parent instanceof DocumentNode) {
      throw new XmlError("selection", `The Signature cannot stand ${relation} the root element ${tagOf(anchor)}`);
    }

    const closed = closedAround(parent);
    if (closed) {
      const remedy = closed === parent.document.root ? "in an Object" : "after it";
      throw new XmlError("selection", `A Signature inside ${tagOf(closed)} would break it; choose a place ${remedy}`);
    }

    this.relation = relation;
    this.anchor = anchor;
    this.parent = parent;
  }

  /** The order of the Signature in the tree of the signed document. */
  get order(): number {
    const { relation, anchor } = this;
    return relation === "before" ? anchor.order : (relation === "firstIn" ? anchor.order : anchor.last) + 1;
  }
}

function findPlace(place: SignaturePlace, home: ElementNode, targets: Targets): Place {
  const [[relation, anchor]] = Object.entries(place) as [Relation, Anchor][];
  return { relation, anchor: isId(anchor) ? targets.require(anchor.id) : findByName(anchor, home) };
}

/** Last in the signed element. A countersignature cannot stand there, and follows the Signature that it signs. */
function defaultPlace(home: ElementNode): Place {
  const closed = closedAround(home);
  if (!closed) return { relation: "lastIn", anchor: home };

  const holder = selfAndAncestors(closed).find(isSignature) ?? closed;
  return holder === home.document.root ? { relation: "lastIn", anchor: home } : { relation: "after", anchor: holder };
}

/** XML Signature fixes what its own elements hold, except for these two. */
export function takesAnyContent({ localName, namespace }: ElementNode): boolean {
  return namespace === DSIG && (localName === "Object" || localName === "SignatureProperty");
}

function closedAround(element: ElementNode): ElementNode | undefined {
  for (const node of selfAndAncestors(element)) {
    const name = node.namespace === DSIG ? node.localName : "";
    if (takesAnyContent(node)) return undefined;
    if (name === "Manifest" || name === "SignatureProperties" || isSignature(node)) return node;
  }
  return undefined;
}

function isSignature(element: ElementNode): boolean {
  return element.elements("SignedInfo", DSIG).length > 0;
}

function findByName(name: Name, home: ElementNode): ElementNode {
  const children = home.elements(name.localName, name.namespace);
  return onlyMatch(
    children.length > 0 ? children : findElements(home.document, name.localName, name.namespace),
    name,
    "place",
  );
}
