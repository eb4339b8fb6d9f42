// Every shape that `sign` can be asked for, as plain data.
import fc from "fast-check";
import type { Transform } from "../../../dsig/mod.ts";
import type { AlgorithmName, AlgorithmUri } from "../../../mod.ts";
import type { Model } from "../../generators/model.ts";
import type { IdName } from "./ids.ts";
import { nodeExpressions, XPATH_NAMESPACES } from "./xpath.ts";

export type Method = { algorithm: AlgorithmName | AlgorithmUri; inclusivePrefixes?: string[] };

export interface ReferenceShape {
  target: "document" | "element" | "omitted" | "object" | "base64 object" | "KeyInfo" | "outside" | "outside, binary";
  /** Which element. */
  at: number;
  /** Whether its URI is an XPointer that keeps comments. */
  comments: boolean;
  /** By default, there is an enveloped transform only where one is needed. */
  enveloped: "default" | "always" | "never";
  selection: Transform | null;
  methods: Method[];
}

export interface Shape {
  /** Without a host, the Signature is the document. */
  hasHost: boolean;
  /** With `ids`, `sign` writes the references. Only their targets count then. */
  byIds: boolean;
  references: ReferenceShape[];
  place: { relation: "after" | "before" | "firstIn" | "lastIn"; at: number; byName: boolean } | null;
  method: Method;
  idName: IdName;
  prefix: string;
  isRenamed: boolean;
  hasKeyValue: boolean;
  keepEncoding: boolean;
  /** For the attributes that take any text. */
  text: string;
  /** The root is the content of an Object, and the whole is a document outside. */
  other: Model;
}

const mostly = <Value>(usual: Value, ...others: Value[]): fc.Arbitrary<Value> =>
  fc.oneof({ weight: 4, arbitrary: fc.constant(usual) }, { weight: 1, arbitrary: fc.constantFrom(...others) });

export const signingMethods: fc.Arbitrary<Method> = fc.oneof(
  {
    weight: 4,
    arbitrary: fc.constantFrom<Method["algorithm"][]>(
      "exc-c14n",
      "c14n",
      "c14n11",
      "c14n2",
      "http://www.w3.org/2001/10/xml-exc-c14n#WithComments",
      "http://www.w3.org/TR/2001/REC-xml-c14n-20010315#WithComments",
    ).map((algorithm) => ({ algorithm })),
  },
  {
    weight: 1,
    arbitrary: fc.record({
      algorithm: fc.constant("exc-c14n" as const),
      inclusivePrefixes: fc.subarray(["#default", "p", "q", "ds"]),
    }),
  },
);

const namespaces = fc.constant(XPATH_NAMESPACES);
const operation = fc.record({ operation: fc.constantFrom("intersect", "subtract", "union"), xpath: nodeExpressions });
const selections: fc.Arbitrary<Transform> = fc.oneof(
  fc.record({
    xpath: fc.oneof(nodeExpressions, fc.constant("count(here()) = 1 and not(ancestor-or-self::b)")),
    namespaces,
  }),
  fc.record({ filter: fc.array(operation, { minLength: 1, maxLength: 2 }), namespaces }),
);

const references: fc.Arbitrary<ReferenceShape> = fc.record({
  target: fc.constantFrom(
    "document",
    "element",
    "element",
    "element",
    "omitted",
    "object",
    "base64 object",
    "KeyInfo",
    "outside",
    "outside, binary",
  ),
  at: fc.nat(40),
  comments: fc.boolean(),
  enveloped: mostly<ReferenceShape["enveloped"]>("default", "always", "never"),
  selection: fc.oneof({ weight: 5, arbitrary: fc.constant(null) }, { weight: 1, arbitrary: selections }),
  methods: fc.array(signingMethods, { maxLength: 2 }),
});

export function shapesWith(models: fc.Arbitrary<Model>): fc.Arbitrary<Shape> {
  return fc.record({
    hasHost: mostly(true, false),
    byIds: mostly(false, true),
    references: fc.array(references, { minLength: 1, maxLength: 3 }),
    place: fc.option(
      fc.record({
        relation: fc.constantFrom("after", "before", "firstIn", "lastIn"),
        at: fc.nat(40),
        byName: mostly(false, true),
      }),
      { freq: 2 },
    ),
    method: signingMethods,
    idName: fc.constantFrom("xml:id", "ID", "Key"),
    prefix: fc.constantFrom("ds", "ds", "", "dsig", "pq"),
    isRenamed: mostly(false, true),
    hasKeyValue: mostly(false, true),
    keepEncoding: fc.boolean(),
    text: fc.constantFrom("text/xml", `<&"'>]]>`, " \t\r\n", "é€𐀀"),
    other: models,
  });
}
