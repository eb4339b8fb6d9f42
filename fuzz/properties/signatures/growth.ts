// Whichever two parts of a signed document are repeated or lengthened, the work stays in proportion to the input.
import assert from "node:assert/strict";
import fc from "fast-check";
import { WSSE } from "../../../dsig/algorithms.ts";
import { verify, type VerifyOptions } from "../../../dsig/mod.ts";
import { XmlError } from "../../../mod.ts";
import { DSIG, EXCLUSIVE, hmacKey, reference, signature, transform, xpath } from "../../../tests/support/templates.ts";
import { attempt, property } from "../property.ts";
import { countWork } from "./work.ts";

const C14N_2 = "http://www.w3.org/2010/xml-c14n2";
const FORM = '<a Id="a">eA==</a>';

/** The transforms of the reference, and what they give. */
const RECIPES = {
  exclusive: { steps: transform(EXCLUSIVE), form: FORM },
  trimming: { steps: transform(C14N_2, `<TrimTextNodes xmlns="${C14N_2}">true</TrimTextNodes>`), form: FORM },
  xpath: { steps: xpath("1") + transform(EXCLUSIVE), form: FORM },
  base64: { steps: transform(`${DSIG}base64`), form: "x" },
};

/** How many of each a small document has if it grows. Most can be added without the key, and break no signature. */
const MULTIPLIERS = { signatures: 16, references: 16, tokenReferences: 300, namespaceUsers: 300 };
const BULK = {
  ancestors: 200,
  rootAttributes: 1500,
  rootDeclarations: 1000,
  rootLanguage: 20_000,
  declarations: 1000,
  comments: 3000,
  spaces: 20_000,
  siblings: 3000,
  manifests: 1500,
  valueType: 20_000,
  tokenText: 20_000,
  tokenChildren: 500,
  namespace: 20_000,
};
const SIZES = { ...MULTIPLIERS, ...BULK };

type Part = keyof typeof SIZES;
type Recipe = keyof typeof RECIPES;

/** The limits are low, so that a small document shows what a large one would under the defaults. */
const OPTIONS: VerifyOptions = {
  hmacKey,
  findKeys: () => [],
  manifests: true,
  allow: ["xpath"],
  limits: { amplificationThreshold: 0, digestAmplification: 2, xpathSteps: 0, xpathStepsPerByte: 2, attributes: 1e6 },
};
/**
 * A document may stay below those limits while it is small, and meet them when it is large. They stop the dearest shape
 * at about this many steps, whatever its size.
 */
const PERMITTED_STEPS_PER_BYTE = 5;

function documentOf(recipe: Recipe, parts: readonly Part[], scale: number): string {
  const count = (part: Part): number => parts.includes(part) ? scale * SIZES[part] : 0;
  const repeated = (part: Part, piece: string): string => piece.repeat(count(part));
  const numbered = (part: Part, piece: string): string =>
    Array.from({ length: count(part) }, (_, i) => piece.replace("#", String(1e5 + i))).join("");

  const { steps, form } = RECIPES[recipe];
  const pointer = '<w:SecurityTokenReference><w:Reference URI="#t"/></w:SecurityTokenReference>';
  const signed = signature(reference("#a", steps, form).repeat(count("references") || 1), {
    after: `<KeyInfo>${pointer}</KeyInfo>`,
  });
  const first = signed
    .replace(pointer, pointer + repeated("tokenReferences", pointer))
    .replace("</DigestMethod>", `${repeated("namespaceUsers", "<n:u/>")}$&`);

  const token = `<w:BinarySecurityToken Id="t" ValueType="${repeated("valueType", "v")}#X509v3">` +
    `${repeated("tokenText", "A")}${repeated("tokenChildren", "<d:X509Certificate/>")}</w:BinarySecurityToken>`;
  const target = `<a Id="a"${numbered("declarations", ' xmlns:p#="u:"')}>` +
    `${repeated("comments", "<!---->")}eA==${repeated("spaces", " ")}</a>`;
  const context = ` xmlns:w="${WSSE}" xmlns:d="${DSIG}" xmlns:n="u:${repeated("namespace", "n")}"` +
    ` xml:lang="${repeated("rootLanguage", "l")}"` +
    numbered("rootAttributes", ' b#=""') + numbered("rootDeclarations", ' xmlns:q#="u:"');

  return `<r${context}>${repeated("ancestors", "<g>")}${token}${target}${repeated("ancestors", "</g>")}` +
    `${repeated("siblings", "<s/>")}${repeated("manifests", "<d:Manifest/>")}` +
    `${first}${repeated("signatures", signed)}</r>`;
}

const partsOf = (sizes: object): fc.Arbitrary<Part> => fc.constantFrom(...Object.keys(sizes) as Part[]);

/** References repeated in repeated signatures would make the input itself grow with the square. */
const inputs = fc.record({
  recipe: fc.constantFrom(...Object.keys(RECIPES) as Recipe[]),
  first: fc.oneof({ arbitrary: partsOf(MULTIPLIERS), weight: 4 }, { arbitrary: partsOf(BULK), weight: 1 }),
  second: partsOf(SIZES),
}).filter(({ first, second }) => [first, second].sort().join() !== "references,signatures");

export const growth = property("growth", inputs, async ({ recipe, first, second }) => {
  const [small, large] = [1, 8].map((scale) => documentOf(recipe, [first, second], scale));
  let outcome: unknown;
  const workOf = (xml: string): Promise<number> =>
    countWork(async () => outcome = await attempt(() => verify(xml, OPTIONS)));

  const before = Math.max(await workOf(small), PERMITTED_STEPS_PER_BYTE * small.length);
  const workGrowth = await workOf(large) / before;
  assert(workGrowth <= 10, `eight times the input took ${workGrowth} times the work`);
  if (outcome instanceof XmlError) return `refused as ${outcome.code}`;
}, 40);
