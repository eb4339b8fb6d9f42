// Content that a verified signature covers, and the bindings under which a plaintext in it is read.
import { quote, tagOf } from "../../base/error.ts";
import { StringMap } from "../../base/string-map.ts";
import { signatureError } from "../../keys/errors.ts";
import type { Binding } from "../../parser/tags/namespaces.ts";
import { ElementNode } from "../../tree/nodes.ts";
import { ASSERTION } from "../syntax.ts";

/** The schema lets only these hold an element that is in no namespace. */
const OPEN_ELEMENTS = ["AttributeValue", "SubjectConfirmationData", "AuthnContextDecl"];

/** Prefixes whose bindings a plaintext has from the source alone. The root of its tree declares them. */
export type Borrowed = StringMap<Binding>;

/** One element twice. */
export interface Covered {
  /** In signed bytes, or in the plaintext of signed bytes. All data is read from here. */
  readonly signed: ElementNode;
  /** In the tree that the signature was checked in. It has the declarations that Exclusive C14N drops. */
  readonly placed: ElementNode;
  /** Present if `signed` lies in a plaintext. */
  readonly borrowed?: Borrowed;
}

/** A signature leaves out nothing but itself, so the children of the two pair off. */
export function childrenOf({ signed, placed, borrowed }: Covered, localName: string): Covered[] {
  const twins = placed.elements(localName, ASSERTION);
  return signed.elements(localName, ASSERTION).map((child, i) => ({ signed: child, placed: twins[i], borrowed }));
}

/** A binding comes from the signed bytes if they have it, and otherwise from the source. */
export function bindingsOf(
  { signed, placed, borrowed: inherited }: Covered,
  inScope: (element: ElementNode) => readonly Binding[],
): { bindings: Binding[]; borrowed: Borrowed } {
  const own = new StringMap<Binding>();
  for (const binding of inScope(signed)) {
    if (!isBorrowed(binding.prefix, signed, inherited)) own.set(binding.prefix, binding);
  }

  const borrowed: Borrowed = new StringMap();
  for (const binding of inScope(placed)) if (!own.get(binding.prefix)) borrowed.set(binding.prefix, binding);
  return { bindings: [...own.values(), ...borrowed.values()], borrowed };
}

/** A stranger can change or remove a borrowed binding, and would so decide which elements we see. */
export function checkNamespaces({ signed, borrowed }: Covered): void {
  if (!borrowed) return;
  for (let order = signed.order; order <= signed.last; order++) {
    const node = signed.document.nodeAt(order);
    if (!(node instanceof ElementNode)) continue;
    if (!isBorrowed(node.prefix, node, borrowed) && !hasLostNamespace(node)) continue;

    const declaration = `a declaration of ${quote(node.prefix || "xmlns")} that no signature covers`;
    throw signatureError(`The namespace of the decrypted ${tagOf(node)} rests on ${declaration}`);
  }
}

/** Without its declaration a prefix does not parse, but an element that has none just falls out of its namespace. */
function hasLostNamespace(element: ElementNode): boolean {
  if (element.namespace !== "") return false;
  const { namespace, localName } = element.parent as ElementNode;
  return namespace === ASSERTION && !OPEN_ELEMENTS.includes(localName);
}

function isBorrowed(prefix: string, element: ElementNode, borrowed: Borrowed | undefined): boolean {
  if (!borrowed?.get(prefix)) return false;
  for (let inner = element; inner.parent instanceof ElementNode; inner = inner.parent) {
    if (inner.declarations.some((binding) => binding.prefix === prefix)) return false;
  }
  return true;
}
