import { Budget } from "../../base/budget.ts";
import type { Bytes } from "../../base/bytes.ts";
import { joinBytes } from "../../base/octets.ts";
import type { Name } from "../../canon/options.ts";
import { matchesName } from "../../canon/subset/names.ts";
import { XMLENC } from "../../keys/algorithms.ts";
import type { Handler, Place } from "../../parser/events.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import type { DocumentNode, ElementNode } from "../../tree/nodes.ts";
import type { Policy } from "../policy.ts";
import { findSignatures, SIGNATURE_NAME } from "../syntax/signature.ts";
import type { VerifyOptions } from "../verify/options.ts";
import { type Choice, secondSignature } from "./choice.ts";
import { Excerpt } from "./excerpt.ts";
import { type ShapeError, shapeError, tooMuchToHold } from "./shape.ts";

const ENCRYPTED_DATA: Name = { localName: "EncryptedData", namespace: XMLENC };

/** What a finder has from the pass in which it works. */
export interface Pass {
  readonly options: VerifyOptions;
  readonly policy: Policy;
  readonly choice: Choice;
  /** The budget of the stream's parser. */
  readonly budget: Budget;
  parseExcerpt(bytes: Uint8Array): DocumentNode;
}

export interface Chosen {
  readonly signature: ElementNode;
  /** The bytes from which its tree was made. */
  readonly excerpt: Uint8Array;
}

/** The outermost Signature that is open, and where it began in the input and in the excerpt. */
interface OpenSignature {
  readonly index: number;
  readonly depth: number;
  readonly bytesRead: number;
  readonly start: number;
}

/**
 * Makes a small tree of each Signature that passes, within the tags of its ancestors, and puts it to the choice. The
 * first Signature also gets the head, which is all that comes before it, unless that is too much to hold.
 */
export class SignatureFinder implements Handler {
  chosen: Chosen | undefined;
  /** Whether more than may be held came before the chosen Signature. */
  isLate = false;
  /** Whether one came before any Signature. */
  hasEncryptedData = false;

  readonly #pass: Pass;
  readonly #name: Name;
  readonly #choice: Choice;
  readonly #heldBytes: number;
  readonly #budget: Budget;
  readonly #excerpt: Excerpt;
  #keepsHead: boolean;
  #signature: OpenSignature | undefined;
  #signaturesSeen = 0;
  #depth = 0;

  constructor(pass: Pass) {
    this.#pass = pass;
    this.#name = pass.options.signatureName ?? SIGNATURE_NAME;
    this.#choice = pass.choice;
    this.#heldBytes = pass.policy.limits.heldBytes;
    this.#budget = new Budget(pass.budget.limits);
    this.#budget.document = pass.budget;
    this.#excerpt = new Excerpt(this.#budget, pass.policy.allows("doctype"));
    this.#keepsHead = pass.choice.index === undefined;
  }

  get isInChosen(): boolean {
    return this.#signature !== undefined && this.#signature.index === this.#choice.index;
  }

  get #keepsContent(): boolean {
    return this.#keepsHead || this.#signature !== undefined;
  }

  /** Applies the limit on what is held. It must be called before the parser moves on to another chunk. */
  checkSize(): void {
    const { bytesRead } = this.#budget;
    const excerpt = this.#excerpt;
    const signature = this.#signature;

    if (signature) {
      const size = Math.max(bytesRead - signature.bytesRead, excerpt.length - signature.start);
      if (size > this.#heldBytes) throw this.#tooLarge("a Signature");
      return;
    }

    this.isLate ||= !this.chosen && bytesRead > this.#heldBytes;
    if (this.isLate || excerpt.length > this.#heldBytes) this.#dropHead();
    if (excerpt.length > this.#heldBytes) throw this.#tooLarge("the open tags");
  }

  #tooLarge(what: string): ShapeError {
    return tooMuchToHold(`The size of ${what} in a stream`, this.#pass.policy, ", and verify has no such limit");
  }

  #dropHead(): void {
    if (this.#keepsHead) this.#excerpt.keepOnlyOpenTags();
    this.#keepsHead = false;
  }

  startElement(tag: StartTag): void {
    const depth = ++this.#depth;
    if (matchesName(this.#name, tag)) this.#enterSignature();
    else if (this.#choice.judged === 0) this.hasEncryptedData ||= matchesName(ENCRYPTED_DATA, tag);

    if (this.#keepsContent) this.#excerpt.startElement(tag);
    else if (depth < this.#choice.deepest && this.#excerpt.depth === depth - 1) this.#openAncestor(tag);
  }

  /** Unless `signatures` is to be shown every Signature, a tag that is too large matters only if one lies below it. */
  #openAncestor(tag: StartTag): void {
    const excerpt = this.#excerpt;
    excerpt.startElement(tag);
    if (excerpt.length <= this.#heldBytes || this.#depth === 1 || this.#pass.options.signatures) return;
    excerpt.discardElement();
  }

  #enterSignature(): void {
    const index = this.#signaturesSeen++;
    if (this.#signature) return;

    const depth = this.#depth;
    if (depth > this.#choice.deepest) throw secondSignature();
    if (this.#excerpt.depth < depth - 1) throw this.#tooLarge("the open tags");

    this.checkSize();
    this.#signature = { index, depth, bytesRead: this.#budget.bytesRead, start: this.#excerpt.length };
  }

  endElement(name: QName, source: Bytes, start: number, end: number): void {
    const depth = this.#depth--;
    if (this.#excerpt.depth < depth) return;
    if (!this.#keepsContent) return this.#excerpt.discardElement();

    this.#excerpt.endElement(name, source, start, end);
    if (depth === this.#signature?.depth) this.#leaveSignature(this.#signature);
  }

  #leaveSignature({ index, depth, start }: OpenSignature): void {
    this.checkSize();
    const doctype = this.#excerpt.doctype();
    this.#budget.spend(doctype.length + start, "the context of signatures");
    const excerpt = this.#excerpt.toDocument();
    const tree = this.#pass.parseExcerpt(joinBytes([doctype, excerpt]));

    for (const [i, signature] of findSignatures(tree, this.#name).entries()) {
      if (!this.#choice.takes(signature, index + i, depth)) continue;
      if (i > 0) throw shapeError("the Signature lies inside another");
      if (depth === 1) throw shapeError("the Signature is the root");
      this.chosen = { signature, excerpt };
    }

    this.#signature = undefined;
    this.#excerpt.truncate(start);
    this.#dropHead();
  }

  text(source: Bytes, start: number, end: number, plain: boolean): void {
    if (this.#keepsContent) this.#excerpt.text(source, start, end, plain);
  }

  comment(source: Bytes, start: number, end: number, place: Place): void {
    if (this.#keepsContent) this.#excerpt.comment(source, start, end, place);
  }

  instruction(target: string, source: Bytes, start: number, end: number, place: Place): void {
    if (this.#keepsContent) this.#excerpt.instruction(target, source, start, end, place);
  }

  endDocument(): void {}
}
