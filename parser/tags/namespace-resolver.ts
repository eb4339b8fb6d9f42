import type { Budget } from "../../base/budget.ts";
import { type Located, quote, XmlError } from "../../base/error.ts";
import { ScopedMap } from "../../base/scoped-map.ts";
import { isAbsolute } from "../../uri/reference.ts";
import type { Scanner } from "../scanning/scanner.ts";
import type { BindingTable } from "./binding-table.ts";
import { bind, type Binding, BINDING_BYTES, LONG_URI, NO_BINDINGS, XML_BINDING } from "./namespaces.ts";
import { type Attribute, compareAttributes, type StartTag } from "./start-tag.ts";

/** Takes the namespace declarations out of each start tag, and gives every name its namespace (Namespaces, 6). */
export class NamespaceResolver {
  readonly #tag: StartTag;
  readonly #bindings: BindingTable;
  readonly #budget: Budget;
  readonly #onRelative: (uri: string, at: number) => void;
  /** Long URIs that are equal become one string, which compares with itself at no cost. */
  #longUris: ScopedMap<string> | undefined;
  #compare = compareAttributes;
  /** Where the part of the tag starts that an error would be about. */
  #at = 0;

  constructor(tag: StartTag, bindings: BindingTable, budget: Budget, onRelative: (uri: string, at: number) => void) {
    this.#tag = tag;
    this.#bindings = bindings;
    this.#budget = budget;
    this.#onRelative = onRelative;
  }

  enter(scanner: Scanner): void {
    try {
      this.#resolve();
    } catch (error) {
      throw error instanceof XmlError ? scanner.locate(error, this.#at) : error;
    }
  }

  #resolve(): void {
    const tag = this.#tag, { scope, attributes, count } = tag;
    scope.enter();
    this.#longUris?.enter();
    tag.declarations = tag.mentions = NO_BINDINGS;

    let declares = false;
    let usesPrefixes = false;
    for (let i = 0; i < count; i++) {
      const name = attributes[i].name;
      if (name.declares !== undefined) declares = true;
      else if (name.hasPrefix) usesPrefixes = true;
    }
    if (declares) this.#declare();
    this.#at = tag.start;
    tag.binding = tag.name.bindingIn(scope);
    if (usesPrefixes) this.#bindAttributes();

    // Sorting brings equal names together: the constraints Unique Att Spec (3.1) and Attributes Unique (6.3).
    const repeated = tag.count > 1 ? tag.sort(this.#compare) : undefined;
    if (repeated !== undefined) throw this.#repetition(repeated);
  }

  #bindAttributes(): void {
    const { scope, attributes, count } = this.#tag;
    for (let i = 0; i < count; i++) {
      const attribute = attributes[i];
      if (!attribute.name.hasPrefix) continue;
      this.#at = attribute.at;
      attribute.binding = attribute.name.bindingIn(scope);
    }
  }

  leave(): void {
    this.#tag.scope.leave();
    this.#longUris?.leave();
  }

  /** Takes all the declarations out of the tag. */
  #declare(): void {
    const tag = this.#tag, declarations: Binding[] = [];
    tag.removeWhere((attribute) => {
      const prefix = attribute.name.declares;
      if (prefix === undefined) return false;
      this.#at = attribute.at;
      if (tag.scope.isOwn(prefix)) throw this.#repetition(attribute);
      const binding = this.#bindings.get(attribute) ?? this.#newBinding(attribute, prefix);
      tag.scope.set(prefix, binding);
      if (binding !== XML_BINDING) declarations.push(binding);
      return true;
    });
    for (let i = 0; i < tag.count; i++) tag.attributes[i].index = i;
    tag.declarations = declarations;
    this.#budget.hold(tag.scope.changes * BINDING_BYTES, "namespace declarations in scope");
  }

  /** A relative URI stays out of the table, since each document must report its own. */
  #newBinding(declaration: Attribute, prefix: string): Binding {
    const binding = bind(prefix, this.#share(declaration.value));
    if (binding.uri === "" || isAbsolute(binding.uri)) this.#bindings.set(declaration, binding);
    else this.#onRelative(binding.uri, declaration.at);
    return binding;
  }

  #share(uri: string): string {
    if (uri.length <= LONG_URI) return uri;
    this.#longUris ??= new ScopedMap();
    const known = this.#longUris.get(uri);
    if (known === undefined) this.#longUris.set(uri, uri);
    // Short tags could otherwise have two long URIs compared without end.
    this.#compare = (a, b) => {
      const shorter = Math.min(a.binding.uri.length, b.binding.uri.length);
      if (shorter > LONG_URI && a.binding.uri !== b.binding.uri) this.#budget.spend(shorter, "long namespace URIs");
      return compareAttributes(a, b);
    };
    return known ?? uri;
  }

  #repetition(repeated: Attribute): XmlError {
    const { attributes, count } = this.#tag, { name, binding } = repeated;
    this.#at = repeated.at;
    const twins = attributes.slice(0, count).filter((attribute) => attribute.name.text === name.text);
    return name.declares !== undefined || twins.length > 1
      ? new XmlError("syntax", `The attribute ${quote(name.text)} is given twice`)
      : new XmlError("namespace", `Two attributes have the name ${quote(name.localName)} in ${quote(binding.uri)}`);
  }
}

export interface RelativeNamespace extends Located {
  readonly uri: string;
}

/** C14N 1.x must fail on a relative namespace URI (C14N 1.0, 2.1). */
export function relativeNamespaceError({ uri, ...position }: RelativeNamespace): XmlError {
  const remedy = "give it a scheme, or set the option allowRelativeNamespaces";
  return new XmlError("relative-namespace", `The namespace URI ${quote(uri)} is relative; ${remedy}`, position);
}
