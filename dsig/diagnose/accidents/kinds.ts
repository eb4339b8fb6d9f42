// The kinds of accident, in the order in which they are tried. A new accident is one more trial in the file of its kind.
import { both, crossed } from "../pairs.ts";
import type { Kind } from "../trial.ts";
import { addedSignatureTrials } from "./added-signature.ts";
import { declarationTrials, droppedDeclarationTrials, unusedDeclarationTrials } from "./declarations.ts";
import { encodingTrials, lostLetterTrials } from "./encoding.ts";
import { envelopeTrials, outOfPlaceTrials } from "./envelope.ts";
import { lineEndTrials, lostReturnTrials, singleLineEndTrials } from "./line-ends.ts";
import { otherMethodTrials, uncanonicalTrials } from "./other-method.ts";
import { likelyRenamingTrials, rareRenamingTrials } from "./prefixes.ts";
import { topBitTrials } from "./top-bit.ts";
import { plainWhiteSpaceTrials, rareWhiteSpaceTrials, strippingTrials, whiteSpaceTrials } from "./white-space.ts";
import { singleWrappedTextTrials, wrappedTextTrials } from "./wrapped-text.ts";

/** There can be very many trials that change one text or value, so the others must not wait for all of them. */
const EARLY_SINGLES = 60;
const MOST_SINGLES = 400;
/** Each of these renamings is tried with many changes of declarations, which are costly. */
const EARLY_RENAMINGS = 20;

const likeliestRenamingTrials = /* @__PURE__ */ slice(likelyRenamingTrials, 0, EARLY_RENAMINGS);
const rewrappingTrials = /* @__PURE__ */ both(plainWhiteSpaceTrials, [lostReturnTrials, wrappedTextTrials]);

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
  rewrappingTrials,
  rareWhiteSpaceTrials,
  /* @__PURE__ */ crossed(likelyRenamingTrials, [plainWhiteSpaceTrials, lostReturnTrials]),
  rareRenamingTrials,
  /* @__PURE__ */ both(likeliestRenamingTrials, [unusedDeclarationTrials, droppedDeclarationTrials]),
  /* @__PURE__ */ both(envelopeTrials, [wrappedTextTrials, rewrappingTrials]),
  /* @__PURE__ */ crossed(unusedDeclarationTrials, [plainWhiteSpaceTrials]),
  /* @__PURE__ */ both(outOfPlaceTrials, [whiteSpaceTrials]),
  /* @__PURE__ */ ofSignedInfo(/* @__PURE__ */ crossed(rareRenamingTrials, [strippingTrials])),
  singleWrappedTextTrials,
  /* @__PURE__ */ both(strippingTrials, [singleWrappedTextTrials]),
  /* @__PURE__ */ slice(singleLineEndTrials, EARLY_SINGLES, MOST_SINGLES),
];

/** Trials of these kinds can give the same bytes, so that one success does not tell which of them has happened. */
export const RIVAL_KINDS: readonly Kind[] = [
  envelopeTrials,
  otherMethodTrials,
  outOfPlaceTrials,
  uncanonicalTrials,
  declarationTrials,
  /* @__PURE__ */ both(envelopeTrials, [unusedDeclarationTrials]),
];

function slice(kind: Kind, start: number, end: number): Kind {
  return async function* (subject) {
    let number = 0;
    for await (const trial of kind(subject)) {
      if (number >= end) return;
      if (number++ >= start) yield trial;
    }
  };
}

/** SignedInfo is small, and no reference is checked until it holds, so it gets more trials. */
function ofSignedInfo(kind: Kind): Kind {
  return (subject) => subject.reference ? [] : kind(subject);
}
