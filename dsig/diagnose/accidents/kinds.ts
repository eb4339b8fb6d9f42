// The kinds of accident, in the order in which they are tried. A new accident is one more trial in the file of its kind.
import { equalBytes } from "../../../base/bytes.ts";
import { unlessRejected } from "../../../base/error.ts";
import { Subject } from "../subject.ts";
import { bytesFrom, type Kind, type Trial } from "../trial.ts";
import { addedSignatureTrials } from "./added-signature.ts";
import { declarationTrials, droppedDeclarationTrials, unusedDeclarationTrials } from "./declarations.ts";
import { encodingTrials, lostLetterTrials } from "./encoding.ts";
import { envelopeTrials, outOfPlaceTrials } from "./envelope.ts";
import { lineEndTrials, singleLineEndTrials } from "./line-ends.ts";
import { otherMethodTrials, uncanonicalTrials } from "./other-method.ts";
import { likelyRenamingTrials, rareRenamingTrials } from "./prefixes.ts";
import { topBitTrials } from "./top-bit.ts";
import { plainWhiteSpaceTrials, rareWhiteSpaceTrials, whiteSpaceTrials } from "./white-space.ts";
import { singleWrappedTextTrials, wrappedTextTrials } from "./wrapped-text.ts";

/** There can be very many trials that change one text or value, so the others must not wait for all of them. */
const EARLY_SINGLES = 60;

/** A large document has the budget for the first kinds only, so the common and cheap ones come first. */
export const KINDS: readonly Kind[] = [
  envelopeTrials,
  otherMethodTrials,
  outOfPlaceTrials,
  uncanonicalTrials,
  addedSignatureTrials,
  encodingTrials,
  whiteSpaceTrials,
  lineEndTrials,
  lostLetterTrials,
  declarationTrials,
  likelyRenamingTrials,
  /* @__PURE__ */ slice(singleLineEndTrials, 0, EARLY_SINGLES),
  /* @__PURE__ */ both(envelopeTrials, [whiteSpaceTrials, declarationTrials]),
  topBitTrials,
  wrappedTextTrials,
  rareWhiteSpaceTrials,
  rareRenamingTrials,
  /* @__PURE__ */ both(likelyRenamingTrials, [plainWhiteSpaceTrials]),
  /* @__PURE__ */ both(likelyRenamingTrials, [unusedDeclarationTrials, droppedDeclarationTrials]),
  /* @__PURE__ */ both(envelopeTrials, [wrappedTextTrials]),
  /* @__PURE__ */ both(unusedDeclarationTrials, [plainWhiteSpaceTrials]),
  /* @__PURE__ */ both(outOfPlaceTrials, [whiteSpaceTrials]),
  singleWrappedTextTrials,
  /* @__PURE__ */ slice(singleLineEndTrials, EARLY_SINGLES),
];

/** Trials of these kinds can give the same bytes, so that one success does not tell which of them has happened. */
export const RIVAL_KINDS: readonly Kind[] = [
  envelopeTrials,
  otherMethodTrials,
  outOfPlaceTrials,
  uncanonicalTrials,
  declarationTrials,
];

function slice(kind: Kind, start: number, end = Infinity): Kind {
  return async function* (subject) {
    let number = 0;
    for await (const trial of kind(subject)) {
      if (number >= end) return;
      if (number++ >= start) yield trial;
    }
  };
}

/** Two accidents at once: each of the first kind is undone, and then each of the second kinds. */
function both(firstKind: Kind, secondKinds: readonly Kind[]): Kind {
  return async function* (subject) {
    for await (const first of firstKind(subject)) {
      if (subject.bench.effort.isSpent) return;
      const between = await unlessRejected(() => first.attempt());
      if (!(between instanceof Subject) || equalBytes(between.bytes, subject.bytes)) continue;

      for (const kind of secondKinds) for await (const second of kind(between)) yield pair(first, between, second);
    }
  };
}

function pair(first: Trial, between: Subject, second: Trial): Trial {
  return {
    cause: first.cause,
    secondCause: second.cause,
    get undoing() {
      return `${first.undoing}, and then ${second.undoing}`;
    },
    isRefutedBy: first.isRefutedBy,
    confirm: first.confirm,
    async attempt() {
      const bytes = await bytesFrom(second, between.bench.effort);
      return bytes && !equalBytes(bytes, between.bytes) ? bytes : undefined;
    },
  };
}
