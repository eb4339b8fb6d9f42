// The call of `sign` that a shape stands for.
import type { NewReference, ReferenceOptions, SignOptions } from "../../../dsig/mod.ts";
import { elementsOf, type Model, type ModelElement } from "../../generators/model.ts";
import { PLAIN, spell } from "../../generators/spelling.ts";
import { idOf, withIds } from "../inputs/ids.ts";
import type { ReferenceShape, Shape } from "../inputs/shapes.ts";

export const BINARY: Uint8Array<ArrayBuffer> = Uint8Array.of(0, 0xff, 0x3c, 0x80, 0x0d, 0x0a);

/** A reference, once it is known what it names. */
export interface PlannedReference extends ReferenceShape {
  /** For a target in the host: the root for the document. */
  readonly element?: ModelElement;
  readonly id?: string;
  readonly holdsSignature: boolean;
}

type Targets = Partial<Record<ReferenceShape["target"], string>>;

const INNER_IDS: Targets = { "object": "object", "base64 object": "binary", "KeyInfo": "key" };
const OUTSIDE_URIS: Targets = { "outside": "other.xml", "outside, binary": "https://example.org/a.bin" };

/** Its elements have names of their own, since the host's DTD gives its defaults to the content of an Object too. */
function contentOf(original: Model): string {
  const model = withIds(original);
  for (const element of elementsOf(model.root)) element.localName += "-inside";
  return spell(model, PLAIN).text;
}

/** One call of `sign`. */
export class Plan {
  /** With an ID on each element. */
  readonly host: Model | undefined;
  readonly outside: Uint8Array;
  readonly references: PlannedReference[];
  readonly #shape: Shape;
  readonly #elements: ModelElement[];

  constructor(model: Model, shape: Shape) {
    this.#shape = shape;
    this.host = shape.hasHost ? withIds(model, shape.idName) : undefined;
    this.outside = spell(shape.other, PLAIN).bytes;
    this.#elements = this.host ? elementsOf(this.host.root) : [];

    const named = shape.references.map((reference) => this.#resolve(reference));
    const parent = this.#parentAmong(named);
    this.references = named.map((reference) => {
      const holdsSignature = reference.element !== undefined && elementsOf(reference.element).includes(parent!);
      return { ...reference, holdsSignature };
    });
  }

  /** What signer and verifier must agree on. */
  get common(): ReferenceOptions {
    const { idName, isRenamed } = this.#shape;
    const omitted = this.references.find(({ target }) => target === "omitted");
    return {
      idAttributes: idName === "Key" ? [{ localName: "Key" }] : undefined,
      omittedUri: omitted && (omitted.id ? { id: omitted.id } : "document"),
      signatureName: isRenamed ? { localName: "AuthSignature", namespace: "urn:bank" } : undefined,
      resolveReference: (uri) => uri === "other.xml" ? this.outside : Promise.resolve(BINARY),
    };
  }

  options(signing: SignOptions): SignOptions {
    const { byIds, method, prefix, hasKeyValue, keepEncoding, text, other } = this.#shape;
    const uses = (wanted: ReferenceShape["target"]): boolean => this.references.some(({ target }) => target === wanted);
    const keyName = `<${prefix && `${prefix}:`}KeyName>name</${prefix && `${prefix}:`}KeyName>`;
    const keyValue = hasKeyValue && (signing.key ?? signing.certificate) !== undefined;

    return {
      ...signing,
      ...this.common,
      ...byIds
        ? { ids: this.references.map(({ id }) => id!) }
        : { references: this.references.map((each) => this.#written(each)) },
      place: this.#place(),
      canonicalization: method.algorithm,
      inclusivePrefixes: method.inclusivePrefixes,
      prefix,
      id: "signature",
      keyInfo: keyValue || uses("KeyInfo") ? { id: "key", keyValue, content: keyName } : undefined,
      objects: [
        ...uses("object") ? [{ id: "object", mimeType: text, content: contentOf(other) }] : [],
        ...uses("base64 object") ? [{ id: "binary", content: `\n${BINARY.toBase64()}<!-- -->\n` }] : [],
      ],
      keepEncoding,
    };
  }

  #resolve(reference: ReferenceShape): Omit<PlannedReference, "holdsSignature"> {
    const { byIds, method, references } = this.#shape;
    const isInHost = /document|element|omitted/.test(reference.target);
    let { target, at } = reference;
    if (!this.host && (isInHost || byIds)) target = "object";
    else if (byIds) target = "element";
    // There is one option for all references without a URI.
    if (target === "omitted") at = references.find((each) => each.target === "omitted")!.at;

    const isWhole = target === "document" || (target === "omitted" && at % 2 === 0);
    const element = /document|element|omitted/.test(target) ? this.#pick(isWhole ? 0 : at) : undefined;
    const id = element ? (isWhole ? undefined : idOf(element)) : INNER_IDS[target];
    const comments = target !== "omitted" && (byIds ? method.algorithm.endsWith("Comments") : reference.comments);
    if (byIds) {
      return { ...reference, target, element, id, comments, enveloped: "default", selection: null, methods: [method] };
    }

    // 2.0 takes no node-set, and the form of one need not be a document.
    const methods = reference.selection
      ? reference.methods.filter(({ algorithm }) => algorithm !== "c14n2").slice(0, 1)
      : reference.methods;
    const isBinary = /base64|binary/.test(target);
    return {
      ...reference,
      target,
      element,
      id,
      comments,
      ...isBinary ? { selection: null, methods: [] } : { methods },
    };
  }

  #pick(at: number): ModelElement {
    return this.#elements[at % this.#elements.length];
  }

  #place(): SignOptions["place"] {
    const { place } = this.#shape;
    if (!place || !this.host) return undefined;

    const anchor = this.#pick(place.at);
    const { localName, namespace } = anchor;
    const isUnique =
      this.#elements.filter((each) => each.localName === localName && each.namespace === namespace).length === 1;
    const relation = anchor === this.host.root && !place.relation.endsWith("In") ? "firstIn" : place.relation;
    return {
      [relation]: place.byName && isUnique ? { localName, namespace } : { id: idOf(anchor) },
    } as SignOptions["place"];
  }

  /** By default, the Signature goes into the first signed element that can envelop it, or else into the root. */
  #parentAmong(references: Omit<PlannedReference, "holdsSignature">[]): ModelElement | undefined {
    const { place, byIds } = this.#shape;
    if (!this.host) return undefined;
    if (!place) {
      const { root } = this.host;
      const first = references.find(({ element, enveloped }) =>
        element && (byIds || enveloped === "always" || (enveloped === "default" && element === root))
      );
      return first?.element ?? root;
    }

    const anchor = this.#pick(place.at);
    return place.relation.endsWith("In")
      ? anchor
      : this.#elements.find(({ children }) => children.includes(anchor)) ?? anchor;
  }

  #written(reference: PlannedReference): NewReference {
    const { target, id, comments, enveloped, holdsSignature, selection, methods } = reference;
    const inside = id === undefined ? (comments ? "#xpointer(/)" : "") : comments ? `#xpointer(id('${id}'))` : `#${id}`;
    const isEnveloped = reference.element && (enveloped === "default" ? holdsSignature : enveloped === "always");

    return {
      uri: target === "omitted" ? undefined : OUTSIDE_URIS[target] ?? inside,
      type: this.#shape.text,
      transforms: [
        ...isEnveloped ? ["enveloped" as const] : [],
        ...target === "base64 object" ? ["base64" as const] : [],
        ...selection ? [selection] : [],
        ...methods.map((method) => method.inclusivePrefixes ? method : method.algorithm),
      ],
    };
  }
}
