// Agreement with libxml2, an independent implementation.
import assert from "node:assert/strict";
import fc from "fast-check";
import { ParseOption, XmlC14NMode, XmlDocument, type XmlElement } from "libxml2-wasm";
import { type CanonicalizeOptions, canonicalizeToString, parse } from "../../../mod.ts";
import { evaluate, select } from "../../../xpath/mod.ts";
import type { Feature } from "../../generators/features.ts";
import { elementsOf } from "../../generators/model.ts";
import { modelsWithout } from "../../generators/models.ts";
import { PLAIN, spell, spellingsWithout } from "../../generators/spelling.ts";
import { damaged, damages } from "../inputs/damage.ts";
import { firstVersionMethods } from "../inputs/methods.ts";
import { comparableExpressions, XPATH_NAMESPACES } from "../inputs/xpath.ts";
import { attempt, property } from "../property.ts";
import { type Disagreement, excuse, TROUBLES } from "./faults.ts";

const MODES = {
  "c14n": XmlC14NMode.XML_C14N_1_0,
  "c14n11": XmlC14NMode.XML_C14N_1_1,
  "exc-c14n": XmlC14NMode.XML_C14N_EXCLUSIVE_1_0,
};

function withLibxml2<Result>(bytes: Uint8Array, use: (document: XmlDocument) => Result): Result | Error {
  const { XML_PARSE_DTDATTR, XML_PARSE_NO_XXE, XML_PARSE_NOENT, XML_PARSE_NOWARNING } = ParseOption;
  let document: XmlDocument | undefined;
  try {
    return use(
      document = XmlDocument.fromBuffer(bytes, {
        option: XML_PARSE_NOENT | XML_PARSE_DTDATTR | XML_PARSE_NO_XXE | XML_PARSE_NOWARNING,
      }),
    );
  } catch (error) {
    return error as Error;
  } finally {
    document?.dispose();
  }
}

function theirForm(
  node: Pick<XmlDocument, "canonicalize">,
  { algorithm, comments, inclusivePrefixes }: CanonicalizeOptions,
): string {
  const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
  let form = "";
  node.canonicalize({
    write: (chunk) => (form += decoder.decode(chunk, { stream: true }), chunk.length),
    close: () => true,
  }, {
    mode: MODES[algorithm as keyof typeof MODES],
    withComments: comments,
    inclusiveNamespacePrefixes: inclusivePrefixes as string[] | undefined,
  });
  return form;
}

function judge(disagreement: Disagreement): string | undefined {
  const { ours, theirs } = disagreement;
  if (ours instanceof Error && theirs instanceof Error) return "refused by both";
  if (ours === theirs) return undefined;
  const fault = excuse(disagreement);
  assert(
    fault,
    `document: ${JSON.stringify(disagreement.text)}\n${
      disagreement.expression ?? ""
    }\nours: ${ours}\nlibxml2: ${theirs}`,
  );
  return fault;
}

/** A case that is excused shows little, so only a few may have the features on which libxml2 is known to fail. */
function mostlyUntroubled<Value>(without: (...unwanted: Feature[]) => fc.Arbitrary<Value>): fc.Arbitrary<Value> {
  // This build of libxml2 reads few encodings.
  return fc.oneof({ weight: 19, arbitrary: without("encodings", ...TROUBLES) }, {
    weight: 1,
    arbitrary: without("encodings"),
  });
}

const models = mostlyUntroubled(modelsWithout);
const spellings = mostlyUntroubled(spellingsWithout);

const documents = fc.tuple(models, spellings, firstVersionMethods, fc.oneof(fc.constant([]), damages(1)));

export const libxml2Documents = property("libxml2-documents", documents, async ([model, spelling, method, damage]) => {
  const bytes = damaged(spell(model, spelling).bytes, damage);
  const ours = await attempt(() => canonicalizeToString(bytes, method));
  const theirs = withLibxml2(bytes, (document) => theirForm(document, method));
  return judge({ text: new TextDecoder().decode(bytes), method, ours, theirs });
});

export const libxml2Subtrees = property(
  "libxml2-subtrees",
  fc.tuple(models, firstVersionMethods, fc.nat(40)),
  ([model, method, n]) => {
    const { bytes, text } = spell(model, PLAIN);
    const path = `(//*)[${1 + n % elementsOf(model.root).length}]`;
    const [element] = select(parse(bytes), path);
    assert(element.type === "element");
    const theirs = withLibxml2(bytes, (document) => theirForm(document.get(path) as XmlElement, method));
    return judge({ text, method, ours: canonicalizeToString(element, method), theirs });
  },
);

export const libxml2XPath = property(
  "libxml2-xpath",
  fc.tuple(models, comparableExpressions),
  ([model, expression]) => {
    const { bytes, text } = spell(model, PLAIN);
    const inContext = expression.replace(
      /position\(\)|last\(\)/g,
      (call, at) => isInPredicate(expression, at) ? call : "1",
    );
    const theirs = withLibxml2(bytes, (document) => String(document.root.eval(inContext, XPATH_NAMESPACES)));
    const ours = String(evaluate(parse(bytes).root, inContext, { namespaces: XPATH_NAMESPACES }));
    return judge({ text, expression: inContext, method: {}, ours, theirs });
  },
);

/** Outside a predicate, libxml2 has no context position or size. */
function isInPredicate(expression: string, at: number): boolean {
  const before = expression.slice(0, at);
  return before.split("[").length > before.split("]").length;
}
