// A document that was indented, indented anew or stripped after signing.
import type { Octets } from "../../../base/octets.ts";
import { COMMENT } from "../../../tree/layout.ts";
import type { Parent } from "../../../tree/nodes.ts";
import { canonicalizeSelection, subtree } from "../../references/selection.ts";
import { isOutside } from "../../references/uris.ts";
import { type Indenting, indenting, isAlone, isBesideText, stripping } from "../forms/formatters.ts";
import type { Gap } from "../forms/gaps.ts";
import { Layout, type Rule } from "../forms/layout.ts";
import { depthOf, type Subject } from "../subject.ts";
import type { Trial } from "../trial.ts";
import type { Version } from "../workbench.ts";
import { isFilledByDigiDoc, RARE_SIGNER_LAYOUTS, SIGNER_LAYOUTS, type SignerLayout, spotOf } from "./signer-layouts.ts";

const UNITS = [{ unit: "  ", name: "two spaces" }, { unit: "    ", name: "four spaces" }, { unit: "\t", name: "tabs" }];
const RARE_UNITS = [{ unit: " ", name: "one space" }, { unit: "   ", name: "three spaces" }];
const MOST_MARGIN = 16;
const MOST_ORIGINS = 8;

/** The white space that a document may have had. */
interface Style {
  /** Stands for the rule, so that the signatures of a batch can share one version of their document. */
  readonly key: string;
  readonly undoing: string;
  /** The default is that the document was stripped or indented anew. */
  readonly inference?: string;
  readonly rule: Rule;
  /** The style is tried only if the document has such a gap. */
  needs?(gap: Gap): boolean;
}

const INDENTED = "The document was indented, unless the signer ignored that white space";
const REDONE = "The document was stripped or indented anew";

const AS_IT_IS: Style = { key: "as it is", undoing: "", rule: () => undefined };

const STRIPPED: Style = {
  key: "stripped",
  undoing: "without white space between tags",
  inference: INDENTED,
  rule: /* @__PURE__ */ stripping({}),
};

const layouts = /* @__PURE__ */ new WeakMap<Version, Layout>();
const standsAlone = /* @__PURE__ */ new WeakMap<Subject, boolean>();

export function* whiteSpaceTrials(subject: Subject): Generator<Trial> {
  for (const style of stylesFor(subject)) yield relaid(subject, style);
}

/** Fewer, for after each of many first accidents. SignedInfo is small enough for all. */
export function plainWhiteSpaceTrials(subject: Subject): Iterable<Trial> {
  if (!subject.reference) return whiteSpaceTrials(subject);
  if (!isLaidOutAlone(subject) && isOutside(subject.reference.uri)) return [];

  const ofSigners = signerStyles(subject).slice(0, SIGNER_LAYOUTS.length);
  const styles = [STRIPPED, ...ofSigners, ...indentings(subject, new Set([0, originsOf(subject).at(-1)!]))];
  return styles.map((style) => relaid(subject, style));
}

export function strippingTrials(subject: Subject): Trial[] {
  return subject.method ? [relaid(subject, STRIPPED)] : [];
}

function* stylesFor(subject: Subject): Generator<Style> {
  if (!isLaidOutAlone(subject) && isOutside(subject.reference?.uri)) return;
  yield* strippings();
  yield* indentings(subject, originsOf(subject));
  yield* signerStyles(subject);

  // What was a document of its own may lie in a wrapper without white space.
  const shift = isLaidOutAlone(subject) ? -1 : -1 - depthOf(subject.top ?? subject.signature.document);
  for (const { unit, name } of subject.reference ? UNITS : []) {
    for (const hasBareSignatures of [true, false]) {
      const undoing = `when the document that it wraps is indented with ${name}`;
      yield indented(undoing, { unit, shift, hasBareSignatures, isWrapped: true });
    }
  }
}

/** Other units, and other margins: those of a template in a program, or of a document between the root and the part. */
export function* rareWhiteSpaceTrials(subject: Subject): Generator<Trial> {
  if (isLaidOutAlone(subject)) {
    for (const { unit, name } of [...UNITS, ...RARE_UNITS]) {
      for (let width = 0; width <= MOST_MARGIN; width++) {
        const margin = unit[0].repeat(width);
        yield relaid(
          subject,
          indented(`when indented with ${name} from a margin of ${width}`, { unit, shift: 0, margin }),
        );
      }
    }
  } else if (subject.top) {
    const between = Array.from({ length: Math.min(depthOf(subject.top), MOST_ORIGINS) }, (_, depth) => depth);
    for (const style of indentings(subject, between.slice(1))) yield relaid(subject, style);
    for (const style of indentings(subject, originsOf(subject), RARE_UNITS)) yield relaid(subject, style);
    for (const origin of [...between.slice(1), between.length]) {
      for (const style of origin > 0 ? aroundSigners(subject, bareIndentings(origin)) : []) {
        yield relaid(subject, style);
      }
    }
  }
}

function strippings(): Style[] {
  const hasSpace = ({ start, end, isBlank }: Gap): boolean => isBlank && end > start;
  const besideText = (gap: Gap): boolean => hasSpace(gap) && isBesideText(gap);
  const alone = (gap: Gap): boolean => hasSpace(gap) && isAlone(gap);
  return [
    STRIPPED,
    { ...STRIPPED, key: "beside text", rule: stripping({ besideText: true }), needs: besideText },
    { ...STRIPPED, key: "alone", rule: stripping({ alone: true }), needs: alone },
    { ...STRIPPED, key: "all", rule: stripping({ besideText: true, alone: true }), needs: besideText },
    {
      key: "trimmed",
      undoing: "without white space around text",
      inference: INDENTED,
      rule: (gap, layout) => trimmed(layout.textOf(gap)),
    },
  ];
}

export function trimmed(text: string): string {
  return /[^ \t\n](?:[^]*[^ \t\n])?/.exec(text)?.[0] ?? "";
}

/** The depths that may have stood in the first column: the root's, that of the Signature or its parent, and its own. */
function originsOf(subject: Subject): number[] {
  const own = depthOf(subject.top ?? subject.signature.document);
  const signature = depthOf(subject.signature);
  return [...new Set([0, signature - 1, signature, own])].filter((depth) => depth >= 0 && depth <= own);
}

function* indentings(subject: Subject, origins: Iterable<number>, units = UNITS): Generator<Style> {
  const isAlone = isLaidOutAlone(subject);
  const base = isAlone && subject.top ? depthOf(subject.top) : 0;
  const bareSignatures = isAlone ? [false] : [true, false];

  for (const origin of origins) {
    for (const { unit, name } of units) {
      for (const hasBareSignatures of bareSignatures) {
        yield indented(`when indented with ${name}`, { unit, shift: base - origin, hasBareSignatures });
      }
    }
  }
  for (const hasBareSignatures of bareSignatures) {
    yield indented("with each tag at the start of a line", { unit: "", shift: 0, hasBareSignatures });
  }
}

function indented(undoing: string, how: Indenting): Style {
  return { key: JSON.stringify(how), undoing, rule: indenting(how) };
}

/** A signer's layout counts within its Signature, and for whatever covers that Signature. */
function signerStyles(subject: Subject): Style[] {
  if (isLaidOutAlone(subject)) {
    const all = [...SIGNER_LAYOUTS, ...RARE_SIGNER_LAYOUTS];
    const filled: Style = {
      key: "filled",
      undoing: "with a line feed in each empty element, as DigiDoc writes",
      rule: (gap, layout) => gap.isBlank && isFilledByDigiDoc(spotOf(gap, layout)) ? "\n" : undefined,
    };
    return [...all.map((layout) => asSigned(layout, AS_IT_IS)), filled];
  }
  return aroundSigners(subject, [STRIPPED, AS_IT_IS, ...bareIndentings(0)]);
}

function aroundSigners({ form }: Subject, around: readonly Style[]): Style[] {
  if (!/SignedInfo|CipherData/.test(form)) return [];
  return around.flatMap((style) => SIGNER_LAYOUTS.map((layout) => asSigned(layout, style)));
}

function bareIndentings(origin: number): Style[] {
  return UNITS.map(({ unit }) => indented("", { unit, shift: -origin, hasBareSignatures: true }));
}

function asSigned(layout: SignerLayout, around: Style): Style {
  return {
    key: `${SIGNER_LAYOUTS.indexOf(layout)} in ${around.key}`,
    undoing: `with the white space that ${layout.signer} writes`,
    rule(gap, form) {
      if (gap.parent.hasText) return around.rule(gap, form);
      return gap.parent.isInSignature
        ? layout.spaceAt(spotOf(gap, form))
        : layout.outside?.(gap, form) ?? around.rule(gap, form);
    },
  };
}

/**
 * What lies in the Signature is laid out again by itself, and so is a file that is canonicalized. For anything else it
 * is the whole document, since white space stays around the comments and the Signature that the transforms leave out.
 */
function isLaidOutAlone(subject: Subject): boolean {
  if (!standsAlone.has(subject)) {
    const { signature, top, method, reference } = subject;
    const isInSignature = top && top !== signature && signature.contains(top) && !(reference && hasComments(top));
    standsAlone.set(subject, method !== undefined && (isInSignature || isOutside(reference?.uri)));
  }
  return standsAlone.get(subject)!;
}

function hasComments({ document: { tape }, order, last }: Parent): boolean {
  for (let at = order; at <= last; at++) if (tape.kindOf(at) === COMMENT) return true;
  return false;
}

function relaid(subject: Subject, { key, undoing, inference = REDONE, rule, needs }: Style): Trial {
  const { version, index } = subject.place;
  const write = (layout: Layout): Octets | undefined =>
    !needs || layout.gaps.some(needs) ? layout.write(rule) : undefined;

  return {
    cause: "white-space",
    undoing,
    inference,
    attempt() {
      if (isLaidOutAlone(subject)) return write(subject.layout);
      const other = version.derive(key, () => write(layoutOfDocument(subject)));
      return other && subject.at({ version: other, index });
    },
  };
}

function layoutOfDocument({ bench, place: { version } }: Subject): Layout {
  if (!layouts.has(version)) {
    const form = canonicalizeSelection(subtree(version.document, true), { comments: true }, bench.policy);
    layouts.set(version, new Layout(form, bench.effort));
  }
  return layouts.get(version)!;
}
