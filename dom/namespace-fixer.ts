import type { Budget } from "../base/budget.ts";
import { quote, XmlError } from "../base/error.ts";
import { ScopedMap } from "../base/scoped-map.ts";
import { undeclaredPrefix, XML_NAMESPACE } from "../parser/tags/namespaces.ts";
import { member } from "./members.ts";
import { type Name, nameOf, type SourceNode } from "./nodes.ts";

export interface Tag {
  readonly name: string;
  /** With the namespace declarations, both those of the DOM and those that it lacks. */
  readonly attributes: [name: string, value: string][];
}

interface Declared {
  readonly uri: string;
  /** Set by `setAttribute` on an element of `createElement`. Serializers let such elements inherit it. */
  readonly isLoose?: boolean;
  readonly isInvented?: boolean;
}

/** Gives each tag the declarations that keep its names in their namespaces (DOM Level 3 Core, B.1). */
export class NamespaceFixer {
  /** A prefix is an element's own once the element declares or uses it, and can then take no other meaning there. */
  readonly #scope = new ScopedMap<Declared>();
  readonly #latestPrefixOf = new ScopedMap<string>();
  readonly #budget: Budget;
  #attributes: Tag["attributes"] = [];
  #inventedPrefixes = 0;

  constructor(budget: Budget) {
    this.#budget = budget;
    this.#bind("", { uri: "" });
    this.#bind("xml", { uri: XML_NAMESPACE });
  }

  enter(element: SourceNode): Tag {
    const name = nameOf(element);
    const attributes = Array.from(
      member(element, "attributes"),
      (node) => ({ name: nameOf(node), value: String(node.value ?? "") }),
    );
    this.#scope.enter();
    this.#latestPrefixOf.enter();
    this.#attributes = [];

    for (const attribute of attributes.filter(({ name }) => isDeclaration(name))) {
      const { prefix, localName, namespace } = attribute.name;
      this.#bind(prefix && localName, { uri: attribute.value, isLoose: !namespace && !name.namespace });
    }
    this.#placeElement(name);

    for (const { name } of attributes) {
      if (name.prefix && this.#isInPlace(name)) this.#use(name.prefix);
    }
    for (const { name, value } of attributes) {
      const spelling = name.namespace && !isDeclaration(name) ? this.#placeAttribute(name) : name.text;
      this.#attributes.push([spelling, value]);
    }
    return { name: name.text, attributes: this.#attributes };
  }

  leave(): void {
    this.#scope.leave();
    this.#latestPrefixOf.leave();
  }

  #placeElement(name: Name): void {
    if (this.#isInPlace(name)) return this.#use(name.prefix);
    if (!this.#scope.isOwn(name.prefix)) return this.#declare(name.prefix, name.namespace);

    const declared = quote(this.#scope.get(name.prefix)!.uri);
    const problem = `is in the namespace ${quote(name.namespace)}, but its own xmlns attribute says ${declared}`;
    throw new XmlError("namespace", `The element ${quote(name.text)} ${problem}`);
  }

  /** Keeps the prefix where it can. Otherwise it takes one in scope, or makes `ns1`, `ns2` and so on. */
  #placeAttribute(name: Name): string {
    const { namespace, localName } = name;
    if (name.prefix && this.#isInPlace(name)) return name.text;

    const keepsPrefix = name.prefix && !this.#scope.isOwn(name.prefix) && namespace !== XML_NAMESPACE;
    const prefix = keepsPrefix ? name.prefix : this.#prefixInScope(namespace) ?? this.#inventPrefix();
    if (this.#scope.get(prefix)?.uri === namespace) this.#use(prefix);
    else this.#declare(prefix, namespace, !keepsPrefix);
    return `${prefix}:${localName}`;
  }

  /** A prefixed name that the DOM has in no namespace means what it spells, as after `setAttribute("xml:lang", …)`. */
  #isInPlace({ prefix, namespace, text }: Name): boolean {
    const declared = this.#scope.get(prefix);
    if (!namespace && declared?.isInvented) throw undeclaredPrefix(prefix, text);
    return declared?.uri === namespace || (!namespace && (prefix !== "" || declared?.isLoose === true));
  }

  #prefixInScope(uri: string): string | undefined {
    const prefix = this.#latestPrefixOf.get(uri);
    return prefix && this.#scope.get(prefix)?.uri === uri ? prefix : undefined;
  }

  #inventPrefix(): string {
    while (true) {
      const prefix = `ns${++this.#inventedPrefixes}`;
      if (!this.#scope.get(prefix)) return prefix;
    }
  }

  #use(prefix: string): void {
    const declared = this.#scope.get(prefix);
    if (declared && !this.#scope.isOwn(prefix)) this.#scope.set(prefix, declared);
  }

  #declare(prefix: string, uri: string, isInvented?: boolean): void {
    this.#budget.spend(uri.length, "namespace declarations that the DOM lacks");
    this.#bind(prefix, { uri, isInvented });
    this.#attributes.push([prefix ? `xmlns:${prefix}` : "xmlns", uri]);
  }

  #bind(prefix: string, declared: Declared): void {
    this.#scope.set(prefix, declared);
    if (prefix) this.#latestPrefixOf.set(declared.uri, prefix);
  }
}

function isDeclaration({ prefix, localName }: Name): boolean {
  return (prefix || localName) === "xmlns";
}
