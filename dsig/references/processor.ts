// The reference processing model (XML Signature 1.1, 4.4.3.2).
import { isBytes, viewOf } from "../../base/arguments.ts";
import { quote } from "../../base/error.ts";
import { metered } from "../../base/meter.ts";
import type { Octets } from "../../base/octets.ts";
import { decodeUtf8, encodeUtf8 } from "../../base/utf8.ts";
import type { CanonicalizeOptions } from "../../canon/options.ts";
import { decodeBase64 } from "../../keys/base64.ts";
import { signatureError } from "../../keys/errors.ts";
import { checkSource } from "../../parser/options.ts";
import type { DocumentNode, ElementNode, Parent } from "../../tree/nodes.ts";
import type { ReferenceOptions } from "../options.ts";
import type { OwnTransform, Policy } from "../policy.ts";
import type { Recipe, TransformStep } from "../syntax/reference.ts";
import { DigestBudget } from "./digest-budget.ts";
import { meterFor } from "./meters.ts";
import { tokenOf, writeToken } from "./security-token.ts";
import { canonicalizeSelection, type Selection, subtree, textOfSelection } from "./selection.ts";
import { Targets } from "./targets.ts";
import { isXPointer, targetOf } from "./uris.ts";
import { type XPathElement, XPathTransforms } from "./xpath-transforms.ts";

/** A string is a resource that the caller has decoded: it is parsed as it is, and digested as UTF-8. */
type Data = Selection | Octets | string;

function isSelection(data: Data): data is Selection {
  return typeof data !== "string" && "top" in data;
}

/** Turns the references of one document into the bytes to digest, within one budget. */
export class ReferenceProcessor {
  readonly policy: Policy;
  readonly budget: DigestBudget;
  readonly targets: Targets;
  readonly #document: DocumentNode;
  readonly #options: ReferenceOptions;
  readonly #xpath: XPathTransforms;
  readonly #targets = new WeakMap<DocumentNode, Targets>();
  readonly #resources = new Map<string, string | Uint8Array>();

  constructor(document: DocumentNode, policy: Policy, options: ReferenceOptions) {
    this.policy = policy;
    this.budget = new DigestBudget(policy.limits);
    this.#document = document;
    this.#options = options;
    this.targets = this.#targetsIn(document);
    this.#xpath = new XPathTransforms(policy.limits, (parsed) => this.#targetsIn(parsed));
    this.#admit(document.bytesRead);
  }

  /** The node that a URI names, if it is one of the forms that name one node. */
  topOf(uri: string | undefined): Parent | undefined {
    const target = targetOf(uri, this.#options);
    return target && this.targets.nodeOf(target.top);
  }

  /** `signed` is the authenticated recipe. `placed` is the same in the document, and tells only where things stand. */
  async bytesOf(signed: Recipe, signature: ElementNode, placed: Recipe = signed): Promise<Octets> {
    let data = await this.#dereference(signed.uri);
    for (const [index, transform] of signed.transforms.entries()) {
      data = transform.kind === "own"
        ? await this.#runOwn(transform.run, transform.element, this.#toOctets(data))
        : this.budget.meter(() => this.#apply(transform, placed.transforms[index], data, signature));
    }
    return this.#toOctets(data);
  }

  canonicalize(selection: Selection, method: CanonicalizeOptions): Octets {
    const meter = meterFor(selection, this.budget.work);
    const bytes = metered(meter, () => canonicalizeSelection(selection, method, this.policy));
    this.budget.spend(bytes.length);
    return bytes;
  }

  /** Every function of the caller's is run by this, so that a subclass can tell its errors from the document's. */
  protected callOut<Result>(call: () => Result | Promise<Result>): Result | Promise<Result> {
    return call();
  }

  async #dereference(uri: string | undefined): Promise<Data> {
    const target = targetOf(uri, this.#options);
    if (target) return subtree(this.targets.nodeOf(target.top), target.comments);
    const isEvaluated = isXPointer(uri!) && this.policy.allows("xpath");
    return isEvaluated ? this.#xpath.point(uri!, this.#document) : await this.#fetch(uri!);
  }

  #apply(
    transform: Exclude<TransformStep, { kind: "own" }>,
    placed: TransformStep,
    data: Data,
    signature: ElementNode,
  ): Data {
    switch (transform.kind) {
      case "canonicalize":
        return this.canonicalize(this.#toSelection(data), transform.options);
      case "enveloped":
        return removeSignature(this.#toSelection(data), signature);
      case "base64": {
        const text = isSelection(data) ? textOfSelection(data) : typeof data === "string" ? data : decodeUtf8(data);
        this.budget.spend(text.length);
        return decodeBase64(text, "The input of the base64 transform");
      }
      case "token":
        return this.#token(this.#toSelection(data), transform.options);
      default: {
        const selection = this.#toSelection(data);
        const { document } = selection.top;
        const places = (placed as typeof transform).expressions;
        const elements = transform.expressions.map((signed, i): XPathElement => [signed, places[i]]);
        const filter = transform.kind === "xpath"
          ? this.#xpath.xpath(elements[0], document)
          : this.#xpath.filter(elements, document);
        return { ...selection, filters: [...selection.filters, filter] };
      }
    }
  }

  /** The STR-Transform. */
  #token({ top }: Selection, method: CanonicalizeOptions): Octets {
    const token = tokenOf(top, this.#targetsIn(top.document));
    if (!token) throw signatureError("The STR-Transform finds no token in the document");
    return writeToken(method, (options) => this.canonicalize(subtree(token, true), options));
  }

  /** The result is copied, so that nothing the caller does to its buffer can change what was digested. */
  async #runOwn(run: OwnTransform, element: ElementNode, input: Octets): Promise<Octets> {
    const result = await this.callOut(() => run(input, element));
    if (!isBytes(result)) throw new TypeError('The result of a function in "transforms" must be a Uint8Array');

    this.budget.spend(result.byteLength);
    return viewOf(result).slice();
  }

  /** Bytes become a node-set by parsing, with their comments. */
  #toSelection(data: Data): Selection {
    return isSelection(data) ? data : subtree(this.policy.parse(data, true), true);
  }

  /** A node-set becomes bytes by C14N 1.0 without comments. */
  #toOctets(data: Data): Octets {
    return isSelection(data) ? this.canonicalize(data, {}) : typeof data === "string" ? encodeUtf8(data) : data;
  }

  async #fetch(uri: string): Promise<Data> {
    let resource = this.#resources.get(uri);
    if (resource === undefined) {
      const supplied = await this.callOut(() => this.#options.resolveReference?.(uri)) ?? undefined;
      if (supplied === undefined) {
        if (isXPointer(uri)) this.policy.require("xpath", `The XPointer ${quote(uri)}`);
        throw signatureError(
          `The reference ${quote(uri)} is outside the document, and resolveReference did not supply it`,
        );
      }
      // Copies, so that nothing the caller does to its buffer can change what was digested.
      this.#resources.set(uri, resource = checkSource(supplied, "The result of resolveReference").slice());
      this.#admit(resource.length);
    }
    this.budget.spend(resource.length);
    return resource.slice();
  }

  #targetsIn(document: DocumentNode): Targets {
    if (!this.#targets.has(document)) this.#targets.set(document, new Targets(document, this.#options.idAttributes));
    return this.#targets.get(document)!;
  }

  #admit(bytes: number): void {
    this.budget.bytesRead += bytes;
    this.#xpath.budget.admit(bytes);
  }
}

/** The enveloped-signature transform (6.6.4). In nodes that were parsed from bytes it removes nothing, as in Java. */
function removeSignature(selection: Selection, signature: ElementNode): Selection {
  if (selection.top.document !== signature.document) return selection;
  if (signature.contains(selection.top)) {
    throw signatureError("The target of an enveloped transform lies inside its own Signature");
  }
  return { ...selection, without: signature };
}
