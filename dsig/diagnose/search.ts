import { equalBytes } from "../../base/bytes.ts";
import { unlessRejected } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import { encodingTrials, lostLetterTrials } from "./accidents/encoding.ts";
import { envelopeTrials } from "./accidents/envelope.ts";
import { lineEndTrials, singleLineEndTrials } from "./accidents/line-ends.ts";
import { otherMethodTrials } from "./accidents/other-method.ts";
import { whiteSpaceTrials } from "./accidents/white-space.ts";
import type { Proof } from "./findings.ts";
import type { Subject, Trial } from "./subject.ts";
import type { Workbench } from "./workbench.ts";

/** Of the trials that change a single place. */
const MOST_SINGLES = 60;
/** Bytes up to this length are remembered, so that the same attempt is not checked twice. */
const LONGEST_REMEMBERED = 64 * 1024;

export interface Outcome {
  readonly proof?: Proof;
  readonly wasCutShort: boolean;
}

/** Undoes each usual accident in turn, until a subject holds or the budget is spent. */
export class Search {
  readonly #bench: Workbench;
  /** The last trials to succeed, for SignedInfo and for a reference, as their causes and their numbers among those. */
  readonly #latest = new Map<boolean, { cause: Proof["cause"]; number: number }>();
  #latestCause: Proof["cause"] | undefined;

  constructor(bench: Workbench) {
    this.#bench = bench;
  }

  /** `intact` is the subject's SignedInfo, if that holds as it is. */
  async explain(subject: Subject, holds: (bytes: Octets) => Promise<boolean>, intact?: Subject): Promise<Outcome> {
    const bench = this.#bench;
    const tried = [subject.bytes];
    const succeeds = async (trial: Trial): Promise<boolean> => {
      const result = await unlessRejected(() => trial.attempt());
      if (result === undefined) return false;
      const bytes = typeof result === "string" ? encodeUtf8(result) : result;
      // Text is built first, and then encoded.
      bench.spend(Math.max(bytes.length, subject.bytes.length) * (bytes === result ? 1 : 3));

      if (tried.some((earlier) => equalBytes(earlier, bytes))) return false;
      if (bytes.length <= LONGEST_REMEMBERED) tried.push(bytes);
      return await holds(bytes);
    };

    for (const { trial, number } of this.#likeliestFirst(subject, intact)) {
      if (bench.isSpent) return { wasCutShort: true };
      if (!await succeeds(trial)) continue;
      this.#latest.set(!subject.reference, { cause: trial.cause, number });
      this.#latestCause = trial.cause;
      return { proof: trial, wasCutShort: false };
    }

    let count = 0;
    for (const trials of [lostLetterTrials(subject), singleLineEndTrials(subject, bench)]) {
      for (const trial of trials) {
        if (bench.isSpent || ++count > MOST_SINGLES) return { wasCutShort: true };
        if (await succeeds(trial)) return { proof: trial, wasCutShort: false };
      }
    }
    return { wasCutShort: false };
  }

  /** One accident tends to break every part of a document, so what mended the last is tried first. */
  #likeliestFirst(subject: Subject, intact: Subject | undefined): { trial: Trial; number: number }[] {
    const bench = this.#bench;
    // An envelope can give the same bytes as Exclusive C14N, and is the likelier. The rest go from cheap to costly.
    const kinds = [
      envelopeTrials(subject, bench, intact),
      otherMethodTrials(subject, bench),
      encodingTrials(subject),
      whiteSpaceTrials(subject, bench),
      lineEndTrials(subject, bench),
    ];

    const latest = this.#latest.get(!subject.reference);
    const rank = ({ trial: { cause }, number }: { trial: Trial; number: number }): number =>
      cause !== this.#latestCause ? 2 : cause === latest?.cause && number === latest.number ? 0 : 1;
    return kinds.flatMap((trials) => trials.map((trial, number) => ({ trial, number }))).sort((a, b) =>
      rank(a) - rank(b)
    );
  }
}
