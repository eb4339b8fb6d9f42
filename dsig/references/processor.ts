// The reference processing model (XML Signature 1.1, 4.4.3.2).
import { quote } from "../../base/error.ts";
import { limitError } from "../../base/limits.ts";
import { decodeUtf8, encodeUtf8 } from "../../base/utf8.ts";
import type { CanonicalizeOptions } from "../../canon/options.ts";
import { checkSource, type XmlSource } from "../../parser/options.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import { decodeBase64 } from "../base64.ts";
import { signatureError } from "../errors.ts";
import type { Policy } from "../policy.ts";
import type { Reference, Transform } from "../syntax/signed-info.ts";
import { canonicalizeSelection, type Selection, subtree, textOfSelection } from "./selection.ts";
import { Targets } from "./targets.ts";
import { type XPathElement, XPathTransforms } from "./xpath-transforms.ts";

type Resolver = (uri: string) => XmlSource | undefined | Promise<XmlSource | undefined>;

type Octets = Uint8Array<ArrayBuffer>;
/** A string is a resource that the caller has decoded: it is parsed as it is, and digested as UTF-8. */
type Data = Selection | Octets | string;

function isSelection(data: Data): data is Selection {
  return typeof data !== "string" && "top" in data;
}

/** Turns the references of one document into the bytes to digest, within one budget. */
export class ReferenceProcessor {
  readonly #policy: Policy;
  readonly #resolve: Resolver | undefined;
  readonly #targets: Targets;
  readonly #xpath: XPathTransforms;
  readonly #resources = new Map<string, string | Uint8Array>();
  #bytesRead = 0;
  #bytesMade = 0;

  constructor(document: DocumentNode, policy: Policy, resolve: Resolver | undefined) {
    this.#policy = policy;
    this.#resolve = resolve;
    this.#targets = new Targets(document);
    this.#xpath = new XPathTransforms(policy.limits);
    this.#admit(document.bytesRead);
  }

  /** `reference` is the authenticated one. `placed` is the same in the document, and tells only where things stand. */
  async bytesOf(reference: Reference, placed: Reference, signature: ElementNode): Promise<Octets> {
    let data: Data = this.#targets.dereference(reference.uri) ?? await this.#fetch(reference.uri);
    for (const [index, transform] of reference.transforms.entries()) {
      data = this.#apply(transform, placed.transforms[index], data, signature);
    }
    return this.#toOctets(data);
  }

  canonicalize(selection: Selection, method: CanonicalizeOptions): Octets {
    const bytes = canonicalizeSelection(selection, method, this.#policy), { order, last } = selection.top;
    // A walk over many nodes is work even if it writes little.
    this.#spend(Math.max(bytes.length, last - order));
    return bytes;
  }

  #apply(transform: Transform, placed: Transform, data: Data, signature: ElementNode): Data {
    switch (transform.kind) {
      case "canonicalize":
        return this.canonicalize(this.#toSelection(data), transform.options);
      case "enveloped":
        return removeSignature(this.#toSelection(data), signature);
      case "base64": {
        const text = isSelection(data) ? textOfSelection(data) : typeof data === "string" ? data : decodeUtf8(data);
        this.#spend(text.length + (isSelection(data) ? data.top.last - data.top.order : 0));
        return decodeBase64(text, "The input of the base64 transform");
      }
      default: {
        const selection = this.#toSelection(data), { document } = selection.top;
        const places = (placed as typeof transform).expressions;
        const elements = transform.expressions.map((signed, i): XPathElement => [signed, places[i]]);
        const filter = transform.kind === "xpath"
          ? this.#xpath.xpath(elements[0], document)
          : this.#xpath.filter(elements, document);
        return { ...selection, filters: [...selection.filters, filter] };
      }
    }
  }

  /** Bytes become a node-set by parsing, with their comments. */
  #toSelection(data: Data): Selection {
    return isSelection(data) ? data : subtree(this.#policy.parse(data), true);
  }

  /** A node-set becomes bytes by C14N 1.0 without comments. */
  #toOctets(data: Data): Octets {
    return isSelection(data) ? this.canonicalize(data, {}) : typeof data === "string" ? encodeUtf8(data) : data;
  }

  async #fetch(uri: string): Promise<Data> {
    let resource = this.#resources.get(uri);
    if (resource === undefined) {
      const supplied = await this.#resolve?.(uri) ?? undefined;
      if (supplied === undefined) {
        throw signatureError(
          `The reference ${
            quote(uri)
          } is none of the forms that name a part of the document, and resolveReference did not supply it`,
        );
      }
      // Copies, so that nothing the caller does to its buffer can change what was digested.
      this.#resources.set(uri, resource = checkSource(supplied, "The result of resolveReference").slice());
      this.#admit(resource.length);
    }
    this.#spend(resource.length);
    return resource.slice();
  }

  #admit(bytes: number): void {
    this.#bytesRead += bytes;
    this.#xpath.budget.admit(bytes);
  }

  #spend(bytes: number): void {
    const { limits } = this.#policy;
    this.#bytesMade += bytes;
    if (this.#bytesMade > Math.max(limits.amplificationThreshold, limits.digestAmplification * this.#bytesRead)) {
      throw limitError("The ratio of bytes digested to bytes read", limits, "digestAmplification");
    }
  }
}

/** The enveloped-signature transform (6.6.4). */
function removeSignature(selection: Selection, signature: ElementNode): Selection {
  const { top } = selection;
  if (top.document !== signature.document) {
    throw signatureError("The enveloped-signature transform works only on the nodes of the signature's own document");
  }
  if (signature.contains(top)) {
    throw signatureError("The target of an enveloped-signature transform lies inside its own Signature");
  }
  return { ...selection, without: signature };
}
