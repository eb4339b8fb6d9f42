// What a generated document may use, by name, so that a program is spared what it lacks.

/** These decide what a document holds. */
const CONTENT_FEATURES = [
  "namespaces",
  "odd-uris",
  "comments",
  "instructions",
  "xml-attributes",
  "empty-bases",
  "non-ascii",
  "rare-characters",
  "long-names",
] as const;

/** These decide only how it is written. */
export const SPELLING_FEATURES = [
  "attribute-order",
  "quotes",
  "space-in-tags",
  "empty-tags",
  "references",
  "cdata",
  "line-ends",
  "superfluous-declarations",
  "prolog",
  "entities",
  "markup-in-entities",
  "returns-in-entities",
  "parameter-entities",
  "defaults",
  "types",
  "idle-declarations",
  "encodings",
  "combining-encodings",
] as const;

/** Something that documents can be made without. `"dtd"` stands for all that needs a DOCTYPE. */
export type Feature = typeof CONTENT_FEATURES[number] | typeof SPELLING_FEATURES[number] | "dtd";

/** The name of every feature. */
export const FEATURES: readonly Feature[] = [...CONTENT_FEATURES, ...SPELLING_FEATURES, "dtd"];

const PARTS: Partial<Record<Feature, Feature[]>> = {
  "dtd": ["entities", "parameter-entities", "defaults", "types", "idle-declarations"],
  "comments": ["idle-declarations"],
  "instructions": ["idle-declarations"],
  "non-ascii": ["rare-characters"],
};

/** Tells whether a feature is left, once these and their parts are taken away. */
export function allBut(unwanted: readonly Feature[]): (feature: Feature) => boolean {
  const unknown = unwanted.find((feature) => !FEATURES.includes(feature));
  if (unknown !== undefined) throw new TypeError(`"${unknown}" is not one of the features: ${FEATURES.join(", ")}`);

  const gone = new Set(unwanted.flatMap((feature) => [feature, ...PARTS[feature] ?? []]));
  return (feature) => !gone.has(feature);
}
