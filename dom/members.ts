// Reading a node's members, whatever the document's own elements are named.

/** HTML lets a form's fields and a document's named elements hide the members of those two (LegacyOverrideBuiltIns). */
const OVERRIDABLE = /^HTMLFormElement$|Document$/;

/** A form with `<input name="firstChild">` gives that input as its `firstChild`. The prototype's getter does not. */
export function member<Node extends object, Key extends keyof Node>(node: Node, key: Key): Node[Key] {
  const kind = (node as { [Symbol.toStringTag]?: string })[Symbol.toStringTag];
  const getter = kind && OVERRIDABLE.test(kind) ? inheritedGetter(node, key) : undefined;
  return getter ? getter.call(node) : node[key];
}

/** An object that is only like a DOM node would otherwise lose its content without a word. */
export function requireMember<Node extends object, Key extends keyof Node & string>(node: Node, key: Key): Node[Key] {
  const value = member(node, key);
  if (value === undefined) throw new TypeError(`fromDom needs nodes of a W3C DOM, but one has no ${key}`);
  return value;
}

function inheritedGetter(node: object, key: PropertyKey): PropertyDescriptor["get"] {
  for (let prototype = Object.getPrototypeOf(node); prototype; prototype = Object.getPrototypeOf(prototype)) {
    const descriptor = Object.getOwnPropertyDescriptor(prototype, key);
    if (descriptor) return descriptor.get;
  }
}
