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
import { likelyRenamingTrials, renamingTrials } from "./prefixes.ts";
import { topBitTrials } from "./top-bit.ts";
import { plainWhiteSpaceTrials, whiteSpaceTrials } from "./white-space.ts";
import { singleWrappedTextTrials, wrappedTextTrials } from "./wrapped-text.ts";

/** A large document has the budget for the first kinds only, so the common and cheap ones come first. */
export const KINDS: readonly Kind[] = [
  envelopeTrials,
  otherMethodTrials,
  outOfPlaceTrials,
  addedSignatureTrials,
  encodingTrials,
  whiteSpaceTrials,
  lineEndTrials,
  declarationTrials,
  uncanonicalTrials,
  likelyRenamingTrials,
  wrappedTextTrials,
  /* @__PURE__ */ both(envelopeTrials, [whiteSpaceTrials, declarationTrials, wrappedTextTrials]),
  lostLetterTrials,
  topBitTrials,
  renamingTrials,
  /* @__PURE__ */ both(likelyRenamingTrials, [plainWhiteSpaceTrials]),
  /* @__PURE__ */ both(likelyRenamingTrials, [unusedDeclarationTrials, droppedDeclarationTrials]),
  /* @__PURE__ */ both(unusedDeclarationTrials, [plainWhiteSpaceTrials]),
  /* @__PURE__ */ both(outOfPlaceTrials, [whiteSpaceTrials]),
  singleWrappedTextTrials,
  singleLineEndTrials,
];

/** Trials of these kinds can give the same bytes, so that one success does not tell which of them has happened. */
export const RIVAL_KINDS: readonly Kind[] = [envelopeTrials, otherMethodTrials, outOfPlaceTrials, declarationTrials];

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
