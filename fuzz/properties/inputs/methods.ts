// Options of the canonicalizer, as plain data.
import fc from "fast-check";
import type { CanonicalizeOptions, Name, QNameAware } from "../../../mod.ts";
import { elementsOf, type Model } from "../../generators/model.ts";

const comments = fc.boolean();

export const exclusiveMethods: fc.Arbitrary<CanonicalizeOptions> = fc.record({
  algorithm: fc.constant("exc-c14n" as const),
  comments,
  inclusivePrefixes: fc.oneof(fc.constant([]), fc.subarray(["#default", "p", "q", "é", "xml", "unused"])),
});

export const firstVersionMethods: fc.Arbitrary<CanonicalizeOptions> = fc.oneof(
  fc.record({ algorithm: fc.constantFrom("c14n" as const, "c14n11" as const), comments }),
  exclusiveMethods,
);

const secondVersion = {
  algorithm: fc.constant("c14n2" as const),
  comments,
  trimText: fc.boolean(),
  prefixRewrite: fc.constantFrom("none" as const, "sequential" as const),
};

/** Every method that leaves the content as it is, but for comments and trimming. */
export const contentKeepingMethods: fc.Arbitrary<CanonicalizeOptions> = fc.oneof(
  { weight: 2, arbitrary: firstVersionMethods },
  { weight: 1, arbitrary: fc.record(secondVersion) },
);

/** Without a namespace, a name matches in any. */
function qnameAwareIn(namespace?: string): fc.Arbitrary<QNameAware> {
  const names = fc.subarray(["a", "b", "ab", "abc"]).map((chosen) =>
    chosen.map((localName) => ({ localName, namespace }))
  );
  const parent = { localName: "a", namespace };
  return fc.record({
    elements: names,
    xpathElements: names,
    attributes: names,
    unqualifiedAttributes: names.map((chosen) => chosen.map(({ localName }) => ({ localName, parent }))),
  });
}

/** As a signature can spell them. */
export const secondVersionMethods: fc.Arbitrary<CanonicalizeOptions> = fc.record({
  ...secondVersion,
  qnameAware: fc.oneof(fc.constant({}), qnameAwareIn("urn:a"), qnameAwareIn("")),
});

export const methods: fc.Arbitrary<CanonicalizeOptions> = fc.oneof(
  { weight: 4, arbitrary: contentKeepingMethods },
  { weight: 1, arbitrary: fc.record({ ...secondVersion, qnameAware: qnameAwareIn() }) },
);

/** Picks from the elements of whatever model it meets, by their number. */
export interface Part {
  include: number[];
  exclude: number[];
  excludeAttributes: number[];
  excludeRoot: boolean;
}

const picks = fc.array(fc.nat(40), { maxLength: 2 });

export const parts: fc.Arbitrary<Part> = fc.record({
  include: picks,
  exclude: picks,
  excludeAttributes: picks,
  excludeRoot: fc.nat(15).map((n) => n === 7),
});

export function namesOf(model: Model, part: Part): Record<Exclude<keyof Part, "excludeRoot">, Required<Name>[]> {
  const elements = elementsOf(model.root);
  const attributes = elements.flatMap((element) => element.attributes);
  const pick = (from: Required<Name>[], numbers: number[]): Required<Name>[] =>
    from.length === 0
      ? []
      : numbers.map((n) => from[n % from.length]).map(({ localName, namespace }) => ({ localName, namespace }));
  return {
    include: pick(elements, part.include),
    exclude: part.excludeRoot ? pick(elements, [0]) : pick(elements.slice(1), part.exclude),
    excludeAttributes: pick(attributes, part.excludeAttributes),
  };
}

export function subsetOptions(model: Model, part: Part, method: CanonicalizeOptions): CanonicalizeOptions {
  const { include, exclude, excludeAttributes } = namesOf(model, part);
  const attributes = excludeAttributes.filter(({ namespace }) =>
    method.algorithm !== "c14n2" || !namespace.includes("/XML/")
  );
  return {
    include: include.length > 0 ? include : undefined,
    exclude: [...exclude, ...attributes.map((attribute) => ({ attribute }))],
  };
}
