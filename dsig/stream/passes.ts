// The two passes over a stream: one as far as its Signature, and one that writes what the Signature covers.
import { Budget } from "../../base/budget.ts";
import { Bytes, equalBytes, NO_BYTES } from "../../base/bytes.ts";
import { limitError } from "../../base/limits.ts";
import { piecesOf } from "../../canon/chunked.ts";
import { pipeline } from "../../canon/pipeline.ts";
import { settingsOf } from "../../canon/settings.ts";
import { Output } from "../../canon/writing/output.ts";
import { signatureError } from "../../keys/errors.ts";
import type { Handler } from "../../parser/events.ts";
import { Parser } from "../../parser/parser.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import type { Policy } from "../policy.ts";
import { DigestBudget } from "../references/digest-budget.ts";
import { canonicalizeSelection, optionsFor, subtree } from "../references/selection.ts";
import type { VerifyOptions } from "../verify/options.ts";
import { noSignature } from "../verify/verify.ts";
import { CoveredContent } from "./covered-content.ts";
import { Choice, type Coverage, ShapeError } from "./shape.ts";
import { SignatureFinder } from "./signature-finder.ts";

type Slices = AsyncIterator<Uint8Array>;

export interface Found {
  readonly signature: ElementNode;
  /** All that has been read, or undefined if that was too much to hold. */
  readonly held: Uint8Array | undefined;
}

export class Passes {
  readonly #options: VerifyOptions;
  readonly #policy: Policy;
  readonly #choice: Choice;

  constructor(options: VerifyOptions, policy: Policy) {
    this.#options = options;
    this.#policy = policy;
    this.#choice = new Choice(options);
  }

  /** Reads no further than the slice in which the Signature ends. */
  async findSignature(slices: Slices, canRepeat: boolean): Promise<Found> {
    const budget = new Budget(this.#policy.limits);
    const finder = new SignatureFinder(this.#options, this.#policy, this.#choice, budget);
    const parser = this.#parser(finder, budget);
    const held = new Bytes();

    while (!finder.chosen) {
      const { done = false, value: slice = NO_BYTES } = await slices.next();
      if (!finder.isLate) held.pushAll(slice);
      parser.write(slice, done);
      while (this.#run(parser, finder));

      if (finder.isLate && !canRepeat) throw tooLate(this.#policy);
      if (done && !finder.chosen) throw noSignature(this.#choice.judged);
    }
    return { signature: finder.chosen, held: finder.isLate ? undefined : held.contents() };
  }

  /** Yields the bytes to digest, each piece valid until the next is asked for. It ends only if the document is whole. */
  async *coveredBytes({ signature, held }: Found, slices: Slices, coverage: Coverage): AsyncGenerator<Uint8Array> {
    const policy = this.#policy;
    const budget = new Budget(policy.limits);
    const output = new Output();
    const settings = settingsOf(optionsFor(coverage.method, coverage.target.comments, policy));
    const finder = new SignatureFinder(this.#options, policy, this.#choice, budget);
    const target = { ...coverage.target, comments: settings.comments };
    const content = new CoveredContent(pipeline(settings, output, budget), finder, target, this.#options);
    const parser = this.#parser(content, budget);

    let written = 0;
    const again = piecesOf(held ?? NO_BYTES);
    for (let isDone = false; !isDone;) {
      const piece = again.next();
      const { done = false, value: slice = NO_BYTES } = piece.done ? await slices.next() : piece;
      parser.write(slice, isDone = done);
      for (let paused = true; paused;) {
        paused = this.#run(parser, finder);
        const bytes = output.flush();
        if (bytes.length > 0) yield bytes.contents();
        written += bytes.length;
        bytes.length = 0;
      }
    }

    const digested = new DigestBudget(policy.limits);
    digested.bytesRead = budget.bytesRead;
    digested.spend(written);
    if (!finder.chosen || !equalBytes(this.#formOf(finder.chosen), this.#formOf(signature))) {
      throw signatureError("The stream has another Signature the second time; the document changed between the calls");
    }
  }

  #parser(handler: Handler, budget: Budget): Parser {
    return new Parser(handler, this.#policy.parseOptions, { comments: true, refuseRelativeNamespaces: false }, budget);
  }

  /** Returns true if the parser has only paused. */
  #run(parser: Parser, finder: SignatureFinder): boolean {
    const { paused } = this.#policy.judge(() => ({
      paused: parser.run(),
      relativeNamespace: parser.relativeNamespace,
    }));
    finder.checkSize();
    return paused;
  }

  #formOf(signature: ElementNode): Uint8Array {
    return canonicalizeSelection(subtree(signature, true), { comments: true }, this.#policy);
  }
}

function tooLate({ limits }: Policy): ShapeError {
  const { message } = limitError("What comes before the Signature", limits, "heldBytes");
  return new ShapeError("limit", `${message}. Or give verifyStream a function that opens the stream, or use verify`);
}
