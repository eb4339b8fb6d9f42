/**
 * fast-check arbitraries for testing any XML parser or canonicalizer. A document is generated as a model, and both its
 * spelling and its canonical forms are written from that, so no implementation vouches for the expected results.
 *
 * @example
 * ```ts
 * import fc from "fast-check";
 * import { canonicalizeToString } from "@canonxml/c14n";
 * import { documents } from "@canonxml/fuzz";
 *
 * fc.assert(fc.property(documents(), ({ bytes, forms }) => canonicalizeToString(bytes) === forms.c14n));
 * ```
 *
 * @module
 */
import fc from "fast-check";
import type { Feature } from "./generators/features.ts";
import { type Algorithm, ALGORITHMS, formOf } from "./generators/forms.ts";
import { type MalformedDocument, malformedWithout } from "./generators/malformed.ts";
import type { Model } from "./generators/model.ts";
import { modelsWithout } from "./generators/models.ts";
import { spell, type Spelling, spellingsWithout } from "./generators/spelling.ts";

export type { Algorithm, Feature, MalformedDocument };

/** What documents are made. */
export interface DocumentOptions {
  /** Features that no document may use, such as `"dtd"` or `"encodings"`. An unknown one is a `TypeError`. */
  without?: readonly Feature[];
}

/** A well-formed document that needs no other file. */
export interface GeneratedDocument {
  /** The document, in the encoding that it declares. */
  readonly bytes: Uint8Array;
  /** The same as a string. */
  readonly text: string;
  /** Its canonical form by each method, without comments. */
  readonly forms: Readonly<Record<Algorithm, string>>;
  /** Its canonical form by each method, with comments. */
  readonly formsWithComments: Readonly<Record<Algorithm, string>>;
}

/** Documents with their canonical forms. */
export function documents({ without = [] }: DocumentOptions = {}): fc.Arbitrary<GeneratedDocument> {
  return fc.tuple(modelsWithout(...without), spellingsWithout(...without)).map((parts) => documentOf(...parts));
}

/** Two spellings of one document. Their bytes differ, and their canonical forms do not. */
export function equivalentDocuments(
  { without = [] }: DocumentOptions = {},
): fc.Arbitrary<[GeneratedDocument, GeneratedDocument]> {
  const spellings = spellingsWithout(...without);

  return fc.tuple(modelsWithout(...without), spellings, spellings).map(([model, one, other]) => {
    const [a, b] = [documentOf(model, one), documentOf(model, other)];
    // White space may follow any document, so there is a second spelling even where no feature gives one.
    return [a, a.text === b.text ? documentOf(model, { ...other, tail: "\n" }) : b];
  });
}

/** Documents that are not well-formed, each for one named reason. */
export function malformedDocuments({ without = [] }: DocumentOptions = {}): fc.Arbitrary<MalformedDocument> {
  return malformedWithout(...without);
}

function documentOf(model: Model, spelling: Spelling): GeneratedDocument {
  const { bytes, text } = spell(model, spelling);
  const formsOf = (comments: boolean): Record<Algorithm, string> =>
    Object.fromEntries(ALGORITHMS.map((algorithm) => [algorithm, formOf(model, { algorithm, comments })])) as Record<
      Algorithm,
      string
    >;

  return { bytes, text, forms: formsOf(false), formsWithComments: formsOf(true) };
}
