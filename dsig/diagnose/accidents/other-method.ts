// A signer that did something else than its signature says.
import { unlessRefused } from "../../../base/error.ts";
import { decodeUtf8, encodeUtf8 } from "../../../base/utf8.ts";
import type { AlgorithmName } from "../../../canon/algorithms.ts";
import { canonicalize } from "../../../canon/canonicalize.ts";
import type { CanonicalizeOptions } from "../../../canon/options.ts";
import { spellDeclaration } from "../../../canon/writing/escapes.ts";
import { MARKUP } from "../../../edit/markup-patterns.ts";
import { ElementNode } from "../../../tree/nodes.ts";
import { tagOffsets } from "../../../tree/offsets.ts";
import { optionsFor } from "../../references/selection.ts";
import type { TransformStep } from "../../syntax/reference.ts";
import { partsOfSignature } from "../../syntax/signature.ts";
import type { Departure } from "../parts.ts";
import type { Subject } from "../subject.ts";
import type { Trial } from "../trial.ts";

const TITLES: Record<AlgorithmName, string> = {
  "c14n": "inclusive C14N 1.0",
  "c14n11": "inclusive C14N 1.1",
  "exc-c14n": "Exclusive C14N",
  "c14n2": "C14N 2.0",
};

const TRANSFORM_TITLES: Record<TransformStep["kind"], string> = {
  "enveloped": "the enveloped transform",
  "base64": "the base64 transform",
  "canonicalize": "a canonicalization",
  "token": "the STR-Transform",
  "xpath": "an XPath transform",
  "filter": "an XPath Filter 2.0",
  "own": "one of your own transforms",
};

const ENVELOPED: TransformStep = { kind: "enveloped" };
/** What text that is searched tag by tag costs for each character. */
const SCAN_COST = 3;

/** The smallest departure comes first, since several may give the same bytes. */
export function* otherMethodTrials(subject: Subject): Generator<Trial> {
  yield* transformTrials(subject);
  yield* methodTrials(subject);

  if (!subject.isInclusive) return;
  yield trial(
    'with the stray xmlns="" that lxml writes when it canonicalizes one element of a document',
    () => withStrayDeclarations(subject),
  );
  yield trial(
    'without each xmlns="", which old versions of signxml cut out',
    () => subject.form.replaceAll(' xmlns=""', ""),
  );
}

function trial(undoing: string, attempt: Trial["attempt"], odds = 0): Trial {
  return { cause: "other-method", undoing, attempt, odds };
}

function departing({ part, place }: Subject, undoing: string, departure: Departure, odds?: number): Trial {
  return trial(undoing, () => part.bytesAt(place, departure), odds);
}

function* transformTrials(subject: Subject): Generator<Trial> {
  const { reference, signature, top } = subject;
  const listed = reference?.transforms ?? [];
  const lacksEnveloped = top?.contains(signature) && !listed.some(({ kind }) => kind === "enveloped");
  if (lacksEnveloped) {
    const undoing = "without its own Signature, although the enveloped transform is not listed";
    yield departing(subject, undoing, { transforms: (steps) => [ENVELOPED, ...steps] }, 1);
  }

  for (const [at, { kind }] of listed.entries()) {
    // What is left without the last canonicalization is inclusive C14N, which is tried as a method.
    if (kind === "enveloped" || (kind === "canonicalize" && top && at === listed.length - 1)) continue;
    const undoing = `if ${TRANSFORM_TITLES[kind]} that it lists is skipped`;
    yield departing(subject, undoing, { transforms: (steps) => steps.toSpliced(at, 1) });
    if (lacksEnveloped) {
      yield departing(subject, `${undoing}, and only its own Signature is left out`, {
        transforms: (steps) => steps.with(at, ENVELOPED),
      });
    }
  }

  if (listed.filter(({ kind }) => kind !== "enveloped").length < 2) return;
  const own = top?.contains(signature) ? [ENVELOPED] : [];
  const undoing = "if the transforms that it lists are skipped";
  yield departing(subject, `${undoing}, but for its canonicalization`, {
    transforms: () => own,
    method: subject.method,
  });
  yield departing(subject, undoing, { transforms: () => own });
}

function* methodTrials(subject: Subject): Generator<Trial> {
  const { method = { algorithm: "c14n" } } = subject;
  const by = (undoing: string, other: CanonicalizeOptions, odds?: number): Trial =>
    departing(subject, undoing, { method: other }, odds);

  if (!subject.method) yield by("under inclusive C14N 1.0, which it does not list", method);
  yield by("with the comments that the method or the URI drops", { ...method, comments: true });
  if (method.comments) {
    yield by("without the comments that the method keeps, which may also have been added after signing", {
      ...method,
      comments: false,
    });
  }
  if (method.inclusivePrefixes?.length) {
    yield by("if the PrefixList is ignored", { ...method, inclusivePrefixes: [] }, 2);
  }

  const own = method.algorithm as AlgorithmName;
  for (const comments of [false, true]) {
    for (const algorithm of (["c14n", "exc-c14n", "c14n11"] as const).filter((other) => other !== own)) {
      const undoing = `under ${TITLES[algorithm]} in place of ${TITLES[own]}${comments ? ", with comments" : ""}`;
      // A signer that has one method is likely to use it for everything.
      yield by(undoing, { algorithm, comments }, algorithm === "exc-c14n" && namesExclusive(subject) ? 2 : 0);
    }
  }
}

function namesExclusive({ signature }: Subject): boolean {
  return partsOfSignature(signature).canonicalizationMethod.getAttribute("Algorithm")!.includes("exc-c14n");
}

/** lxml undeclares the default namespace of the top on each element below its children, until another is declared. */
function withStrayDeclarations({ form, bench }: Subject): string {
  bench.effort.spend(SCAN_COST * form.length);
  const passesOnTopDefault: boolean[] = [];

  return form.replace(MARKUP, (markup, _literal, _section, tag?: string) => {
    if (!tag) return markup;
    if (tag.startsWith("</")) {
      passesOnTopDefault.pop();
      return markup;
    }

    const depth = passesOnTopDefault.length;
    const declares = /^\S+ xmlns="/.test(tag);
    const hasTopDefault = depth === 0 ? declares : passesOnTopDefault[depth - 1] && !declares;
    passesOnTopDefault.push(hasTopDefault);
    return hasTopDefault && depth >= 2 ? tag.replace(/[ >]/, ' xmlns=""$&') : markup;
  });
}

/** A signer that digests its text. If that is canonical by itself, it proves only that its context was left out. */
export function uncanonicalTrials(subject: Subject): Trial[] {
  return spellings(subject).map((write) => ({
    cause: "other-method",
    get undoing() {
      return isCanonical(write(), subject)
        ? "when it is canonicalized as a document of its own, apart from the elements around it"
        : "as written, with no canonicalization at all";
    },
    odds: -2,
    attempt: write,
  }));
}

function isCanonical(text: string, { bench }: Subject): boolean {
  const form = unlessRefused(() => canonicalize(text, optionsFor({ comments: true }, true, bench.policy)));
  return form !== undefined && decodeUtf8(form) === text;
}

/** The source of a subject, less the Signature if that lies in it, in the ways in which signers cut it out. */
function spellings({ top, signature, place: { version } }: Subject): (() => string)[] {
  const element = top instanceof ElementNode ? top : top?.root;
  const outer = element && tagOffsets(element);
  if (!element || !outer) return [];

  const hole = element !== signature && element.contains(signature) ? tagOffsets(signature) : undefined;
  const between = (start: number, end?: number): string =>
    hole ? version.text(start, hole.before) + version.text(hole.after, end) : version.text(start, end);
  const asItIs = (): string => between(outer.before, outer.after);
  if (element !== top) return [asItIs, () => between(0), () => between(0, outer.after)];

  // Markup that is signed by itself declares its namespace, which may be left to its parent afterwards.
  const afterName = outer.before + encodeUtf8(`<${element.name}`).length;
  const declaration = spellDeclaration(element.prefix, element.namespace);
  return [asItIs, () => `<${element.name} ${declaration}${between(afterName, outer.after)}`];
}
