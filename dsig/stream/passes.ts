// The passes over a stream: one as far as its Signature, and one that writes what the Signature covers.
import { Budget } from "../../base/budget.ts";
import { Bytes, equalBytes, NO_BYTES } from "../../base/bytes.ts";
import { pipeline } from "../../canon/pipeline.ts";
import { settingsOf } from "../../canon/settings.ts";
import { Selectors } from "../../canon/subset/selectors.ts";
import { Output } from "../../canon/writing/output.ts";
import { signatureError } from "../../keys/errors.ts";
import type { Handler } from "../../parser/events.ts";
import { Parser } from "../../parser/parser.ts";
import type { DocumentNode } from "../../tree/nodes.ts";
import type { Policy } from "../policy.ts";
import { DigestBudget } from "../references/digest-budget.ts";
import { optionsFor } from "../references/selection.ts";
import type { VerifyOptions } from "../verify/options.ts";
import { noSignature } from "../verify/verify.ts";
import { Choice } from "./choice.ts";
import type { Coverage, ElementTarget } from "./coverage.ts";
import { CoveredContent } from "./covered-content.ts";
import type { Assumptions } from "./inner-references.ts";
import { tooMuchToHold } from "./shape.ts";
import { type Chosen, SignatureFinder } from "./signature-finder.ts";
import type { Source } from "./source.ts";
import { TwinWatch } from "./twin-watch.ts";

const IGNORING: Handler = {
  startElement() {},
  endElement() {},
  text() {},
  comment() {},
  instruction() {},
  endDocument() {},
};

export interface Found extends Chosen {
  /** All that has been read, or undefined if that was too much to hold. */
  readonly held: Uint8Array | undefined;
}

export class Passes {
  readonly #source: Source;
  readonly #options: VerifyOptions;
  readonly #policy: Policy;
  readonly #choice: Choice;
  /** That of the present pass. */
  #parser!: Parser;

  constructor(source: Source, options: VerifyOptions, policy: Policy) {
    this.#source = source;
    this.#options = options;
    this.#policy = policy;
    this.#choice = new Choice(options);
  }

  /** Reads no further than the slice in which the Signature ends. */
  async findSignature(): Promise<Found> {
    const budget = new Budget(this.#policy.limits);
    const finder = this.#finder(budget);
    const held = new Bytes();
    this.#begin(finder, budget);

    while (!finder.chosen) {
      const slice = await this.#feed();
      if (slice && !finder.isLate) held.pushAll(slice);
      while (this.#run(finder));

      if (finder.isLate && !this.#source.canReopen) {
        const remedy = ". Or give verifyStream a function that opens the stream, or use verify";
        throw tooMuchToHold("What comes before the Signature", this.#policy, remedy);
      }
      if (!slice && !finder.chosen) throw noSignature(this.#choice.judged, finder.hasEncryptedData);
    }
    return { ...finder.chosen, held: finder.isLate ? undefined : held.contents() };
  }

  /** Yields the bytes to digest, each piece valid until the next is asked for. It ends only if the document is whole. */
  async *coveredBytes(found: Found, coverage: Coverage, assumptions: Assumptions): AsyncGenerator<Uint8Array> {
    const policy = this.#policy;
    const budget = new Budget(policy.limits);
    const output = new Output();
    const { top, comments } = coverage.target;
    const settings = settingsOf(optionsFor(coverage.method, comments, policy));
    const targets = top === "document" ? assumptions.targets : [top, ...assumptions.targets];
    const watch = new TwinWatch({ ...assumptions, targets }, this.#options.idAttributes);
    const finder = this.#finder(budget);
    const content = new CoveredContent(pipeline(settings, output, budget), {
      finder,
      watch,
      target: { top, comments: settings.comments },
      refusesManifests: this.#options.manifests ?? false,
    });

    await this.#source.rewind(found.held);
    this.#begin(content, budget);
    let written = 0;
    for (let hasMore = true; hasMore;) {
      hasMore = await this.#feed() !== undefined;
      for (let paused = true; paused;) {
        paused = this.#run(finder);
        const bytes = output.flush();
        if (bytes.length > 0) yield bytes.contents();
        written += bytes.length;
        bytes.length = 0;
      }
    }

    const digested = new DigestBudget(policy.limits);
    digested.bytesRead = budget.bytesRead;
    digested.spend(written);

    if (!found.held && !equalBytes(finder.chosen?.excerpt ?? NO_BYTES, found.excerpt)) {
      throw signatureError("The stream has another Signature the second time; the document changed between the calls");
    }
    watch.finish();
  }

  /** In place of the second pass: whether any element has an ID or name. */
  async contains({ held }: Found, target: ElementTarget): Promise<boolean> {
    const selectors = new Selectors([target], this.#options.idAttributes);
    let isFound = false;
    const search: Handler = { ...IGNORING, startElement: (tag) => isFound ||= selectors.match(tag) };

    await this.#source.rewind(held);
    this.#begin(search, new Budget(this.#policy.limits));
    for (let hasMore = true; hasMore && !isFound;) {
      hasMore = await this.#feed() !== undefined;
      while (this.#run());
    }
    return isFound;
  }

  #finder(budget: Budget): SignatureFinder {
    const parseExcerpt = (bytes: Uint8Array): DocumentNode => {
      // Only the stream's own parser knows the line of a relative namespace.
      this.#policy.judge(() => this.#parser);
      return this.#policy.parse(bytes, true);
    };
    return new SignatureFinder({
      options: this.#options,
      policy: this.#policy,
      choice: this.#choice,
      budget,
      parseExcerpt,
    });
  }

  #begin(handler: Handler, budget: Budget): void {
    const wanted = { comments: true, refuseRelativeNamespaces: false };
    this.#parser = new Parser(handler, this.#policy.parseOptions, wanted, budget);
  }

  /** Gives the parser the next slice, and returns that. At the end it returns undefined. */
  async #feed(): Promise<Uint8Array | undefined> {
    const slice = await this.#source.read();
    this.#parser.write(slice ?? NO_BYTES, !slice);
    return slice;
  }

  /** Returns true if the parser has only paused. */
  #run(finder?: SignatureFinder): boolean {
    const parser = this.#parser;
    const { paused } = this.#policy.judge(() => ({
      paused: parser.run(),
      relativeNamespace: parser.relativeNamespace,
    }));
    finder?.checkSize();
    return paused;
  }
}
