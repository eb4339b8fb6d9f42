import { Budget } from "../../base/budget.ts";
import type { Bytes } from "../../base/bytes.ts";
import { limitError } from "../../base/limits.ts";
import { joinBytes } from "../../base/octets.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import type { Name } from "../../canon/options.ts";
import { settingsOf } from "../../canon/settings.ts";
import { matchesName } from "../../canon/subset/names.ts";
import { Output } from "../../canon/writing/output.ts";
import { SubtreeWriter } from "../../canon/writing/subtree-writer.ts";
import type { Handler, Place } from "../../parser/events.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import type { Policy } from "../policy.ts";
import { findSignatures, SIGNATURE_NAME } from "../syntax/signature.ts";
import type { VerifyOptions } from "../verify/options.ts";
import { type Choice, ShapeError, shapeError } from "./shape.ts";

/** An open element, and where its start tag lies in the excerpt. */
interface OpenTag {
  readonly name: QName;
  start: number;
  end: number;
}

/** The outermost Signature that is open, and where it began in the input and in the excerpt. */
interface OpenSignature {
  readonly index: number;
  readonly depth: number;
  readonly bytesRead: number;
  readonly start: number;
}

/**
 * Makes a small tree of each Signature that passes, within the tags of its ancestors, and puts it to the choice. For
 * that it keeps an excerpt in C14N 1.0, which preserves all that any method can write. The first Signature also gets
 * the head, which is all that comes before it, unless that is too much to hold.
 */
export class SignatureFinder implements Handler {
  chosen: ElementNode | undefined;
  /** Whether more than may be held came before the chosen Signature. */
  isLate = false;

  readonly #name: Name;
  readonly #policy: Policy;
  readonly #choice: Choice;
  readonly #budget: Budget;
  readonly #output = new Output();
  readonly #writer: SubtreeWriter;
  /** Without the option `signatures`, a Signature below the root's children is refused unread. */
  readonly #keepsAncestors: boolean;
  readonly #open: OpenTag[] = [];
  #keepsHead: boolean;
  #signature: OpenSignature | undefined;
  #signaturesSeen = 0;
  #depth = 0;

  constructor(options: VerifyOptions, policy: Policy, choice: Choice, input: Budget) {
    this.#name = options.signatureName ?? SIGNATURE_NAME;
    this.#policy = policy;
    this.#choice = choice;
    this.#budget = new Budget(input.limits);
    this.#budget.document = input;
    this.#writer = new SubtreeWriter(this.#output, this.#budget, settingsOf({}));
    this.#keepsAncestors = options.signatures !== undefined;
    this.#keepsHead = choice.index === undefined;
  }

  get isInChosen(): boolean {
    return this.#signature !== undefined && this.#signature.index === this.#choice.index;
  }

  get #keepsContent(): boolean {
    return this.#keepsHead || this.#signature !== undefined;
  }

  /** Applies the limit on what is held. It must be called before the parser moves on to another chunk. */
  checkSize(): void {
    const { limits } = this.#policy;
    const { bytesRead } = this.#budget;
    const { length } = this.#output.flush();
    const signature = this.#signature;

    if (!signature) {
      this.isLate ||= !this.chosen && bytesRead > limits.heldBytes;
      if (this.isLate || length > limits.heldBytes) this.#dropHead();
    }

    const size = signature
      ? Math.max(bytesRead - signature.bytesRead, length - signature.start)
      : this.#output.flush().length;
    if (size <= limits.heldBytes) return;
    const { message } = limitError(
      `The size of ${signature ? "a Signature" : "the open tags"} in a stream`,
      limits,
      "heldBytes",
    );
    throw new ShapeError("limit", `${message}, and verify has no such limit`);
  }

  #dropHead(): void {
    if (!this.#keepsHead) return;
    this.#keepsHead = false;

    const bytes = this.#output.flush();
    bytes.length = 0;
    for (const tag of this.#open) {
      bytes.data.copyWithin(bytes.length, tag.start, tag.end);
      tag.end += bytes.length - tag.start;
      tag.start = bytes.length;
      bytes.length = tag.end;
    }
  }

  startElement(tag: StartTag): void {
    const depth = ++this.#depth;
    if (matchesName(this.#name, tag)) this.#enterSignature();
    if (depth > 1 && !this.#keepsAncestors && !this.#keepsContent) return;

    const start = this.#output.flush().length;
    this.#writer.startElement(tag);
    this.#open.push({ name: tag.name, start, end: this.#output.flush().length });
  }

  #enterSignature(): void {
    const index = this.#signaturesSeen++;
    if (this.#depth !== 2 && !this.#keepsAncestors) throw misplaced();
    if (this.#signature) return;

    this.checkSize();
    const { bytesRead } = this.#budget;
    this.#signature = { index, depth: this.#depth, bytesRead, start: this.#output.flush().length };
  }

  endElement(name: QName, source: Bytes, start: number, end: number): void {
    const depth = this.#depth--;
    if (this.#open.length < depth) return;

    this.#writer.endElement(name, source, start, end);
    const tag = this.#open.pop()!;
    if (depth === this.#signature?.depth) this.#leaveSignature(this.#signature);
    else if (!this.#keepsContent) this.#output.flush().length = tag.start;
  }

  #leaveSignature({ index, start }: OpenSignature): void {
    this.checkSize();
    this.#budget.spend(start, "the context of signatures");
    const excerpt = this.#output.flush();
    const endTags = this.#open.map(({ name }) => `</${name.text}>`).reverse().join("");
    const tree = this.#policy.parse(joinBytes([excerpt.contents(), encodeUtf8(endTags)]));

    for (const [i, signature] of findSignatures(tree, this.#name).entries()) {
      if (!this.#choice.takes(signature, index + i)) continue;
      if (i > 0 || signature.parent !== tree.root) throw misplaced();
      this.chosen = signature;
    }
    this.#signature = undefined;
    excerpt.length = start;
    this.#dropHead();
  }

  text(source: Bytes, start: number, end: number, plain: boolean): void {
    if (this.#keepsContent) this.#writer.text(source, start, end, plain);
  }

  comment(source: Bytes, start: number, end: number, place: Place): void {
    if (this.#keepsContent) this.#writer.comment(source, start, end, place);
  }

  instruction(target: string, source: Bytes, start: number, end: number, place: Place): void {
    if (this.#keepsContent) this.#writer.instruction(target, source, start, end, place);
  }

  endDocument(): void {}
}

function misplaced(): ShapeError {
  return shapeError("there is a Signature that is no child of the root");
}
