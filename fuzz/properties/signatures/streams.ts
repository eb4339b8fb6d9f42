// `verify` and `verifyStream` agree, on sound and damaged documents, cut anywhere.
import assert from "node:assert/strict";
import fc from "fast-check";
import {
  type NewReference,
  sign,
  type SignOptions,
  type VerifiedReference,
  verify,
  type VerifyOptions,
  verifyStream,
} from "../../../dsig/mod.ts";
import { canonicalizeToString, type XmlElement, XmlError } from "../../../mod.ts";
import { decode, encode } from "../../../tests/support/expect.ts";
import { elementsOf, plainAttribute } from "../../generators/model.ts";
import { models } from "../../generators/models.ts";
import { spell } from "../../generators/spelling.ts";
import { chunkSizes, inChunks } from "../inputs/chunks.ts";
import { damaged, damages } from "../inputs/damage.ts";
import { idOf, withIds } from "../inputs/ids.ts";
import { signingMethods } from "../inputs/shapes.ts";
import { credentialsOf, signers } from "../inputs/signers.ts";
import { tampered, tamperings } from "../inputs/tampering.ts";
import { attempt, property } from "../property.ts";
import { editableSpellings } from "./shapes.ts";

const PARTS = ["key", "object", "properties"];
const TWIN = "Twin";

const inputs = fc.record({
  model: models,
  spelling: editableSpellings,
  signer: signers,
  method: signingMethods,
  byId: fc.boolean(),
  /** The child of the root before which the Signature goes. */
  before: fc.nat(4),
  /** Instead, the element at the start of which it goes. */
  within: fc.option(fc.nat(40), { freq: 2 }),
  /** The references into the Signature, and how many of them come before that to the root. */
  parts: fc.array(fc.record({ id: fc.constantFrom(...PARTS), methods: fc.array(signingMethods, { maxLength: 1 }) }), {
    maxLength: 3,
  }),
  partsBefore: fc.nat(3),
  /** An element that bears the ID of a part too, by an attribute that only the verifier takes for an ID. */
  twin: fc.oneof(
    { weight: 5, arbitrary: fc.constant(null) },
    fc.record({ at: fc.nat(40), id: fc.constantFrom(...PARTS) }),
  ),
  /** An element with an earlier signature, which the option `signatures` passes over. */
  inner: fc.option(fc.nat(40), { freq: 2 }),
  collected: fc.nat(40),
  harm: fc.oneof(
    { weight: 2, arbitrary: fc.constant(null) },
    fc.record({ damage: damages(1) }),
    fc.record({ tampering: tamperings }),
  ),
  sizes: chunkSizes.map((sizes) => [...sizes, 200]),
  source: fc.constantFrom("iterable", "web stream", "function"),
  heldBytes: fc.option(fc.integer({ min: 1200, max: 5000 }), { freq: 2 }),
});

type Input = typeof inputs extends fc.Arbitrary<infer Value> ? Value : never;

async function signedDocument(input: Input, signing: SignOptions): Promise<Uint8Array> {
  const { spelling, method, byId, before, within, parts, twin, inner, harm } = input;
  const model = withIds(input.model, "ID");
  const elements = elementsOf(model.root);
  const [root, ...below] = elements;
  if (twin) elements[twin.at % elements.length].attributes.unshift(plainAttribute(TWIN, twin.id));

  const sibling = root.children.filter((child) => child.kind === "element").at(before);
  const keepEncoding = !harm && !spell(model, spelling).text.includes("GB18030");

  let { bytes } = spell(model, spelling);
  const entry = inner === null ? undefined : below[inner % below.length];
  if (entry) bytes = await sign(bytes, { ...signing, ids: [idOf(entry)] });

  // A Signature within the entry would break the entry's own.
  const hosts = elements.filter((element) => !entry || !elementsOf(entry).includes(element));
  const host = within === null ? undefined : hosts[within % hosts.length];
  const toRoot: NewReference = { uri: byId ? `#${idOf(root)}` : "", transforms: ["enveloped", method] };
  const toParts = parts.map(({ id, methods }): NewReference => ({ uri: `#${id}`, transforms: methods }));
  return await sign(bytes, {
    ...signing,
    id: "outer",
    references: toParts.toSpliced(input.partsBefore, 0, toRoot),
    keyInfo: { id: "key", content: "<ds:KeyName>k</ds:KeyName>" },
    objects: [{ id: "object", content: '<q:properties xmlns:q="u:q" Id="properties">é<!--c--></q:properties>' }],
    place: host ? { firstIn: { id: idOf(host) } } : sibling && { before: { id: idOf(sibling) } },
    canonicalization: method.algorithm,
    inclusivePrefixes: method.inclusivePrefixes,
    keepEncoding,
  });
}

function outermost(element: XmlElement, localName: string): XmlElement[] {
  return element.localName === localName
    ? [element]
    : element.elements().flatMap((child) => outermost(child, localName));
}

/** The same for an element in its place and on its own. */
const formOf = (element: XmlElement): string =>
  canonicalizeToString(element, { algorithm: "exc-c14n", comments: true });
const tagOf = (
  { name, namespace, attributes }: XmlElement,
): unknown => [name, namespace, attributes.map(({ name, value }) => [name, value])];
const entryOf = (
  element: XmlElement,
  ancestors: readonly XmlElement[],
): unknown => [formOf(element), ancestors.map(tagOf)];
const partOf = ({ uri, bytes }: VerifiedReference): unknown => [uri, decode(bytes)];

function ancestorsOf({ parent }: XmlElement): XmlElement[] {
  return parent.type === "element" ? [...ancestorsOf(parent), parent] : [];
}

export const streams = property("streams", inputs, async (input) => {
  const { model, signer, parts, twin, inner, harm, sizes, source } = input;
  const { signing, trust } = await credentialsOf(signer);
  const signed = await attempt(() => signedDocument(input, signing));
  if (signed instanceof XmlError) return signed.code === "encoding" ? "encoding cannot be signed" : assert.fail(signed);

  const bytes = !harm
    ? signed
    : "damage" in harm
    ? damaged(signed, harm.damage)
    : encode(tampered(decode(signed), harm.tampering));

  const elements = elementsOf(model.root);
  const { localName } = elements[input.collected % elements.length];
  const options: VerifyOptions = {
    ...trust,
    idAttributes: [{ localName: TWIN }],
    signatures: inner === null ? undefined : (each) => each.getAttribute("Id") === "outer",
  };
  const open = (): AsyncGenerator<Uint8Array> => inChunks(bytes, sizes);
  const heldBytes = input.heldBytes ?? undefined;

  const whole = await attempt(() => verify(bytes, options));
  const streamed = await attempt(() =>
    verifyStream(
      source === "iterable" ? open() : source === "web stream" ? ReadableStream.from(copies(open())) : open,
      {
        ...options,
        limits: { heldBytes },
        collect: { name: { localName }, map: entryOf },
      },
    )
  );

  const hasTwin = parts.some(({ id }) => id === twin?.id);
  if (whole instanceof XmlError) {
    assert(harm || hasTwin, whole);
    assert(streamed instanceof XmlError, `the stream accepts what verify refuses: ${whole}`);
    return harm ? "refused" : "twin";
  }
  if (heldBytes && streamed instanceof XmlError && /limits\.heldBytes/.test(streamed.message)) {
    assert(source !== "function" || /size of (a Signature|the open tags)/.test(streamed.message), streamed);
    return "too much to hold";
  }
  if (streamed instanceof XmlError) throw streamed;

  const [{ references, algorithm, keyIndex }] = whole;
  const rootIndex = Math.min(input.partsBefore, parts.length);
  const root = references[rootIndex].element!;
  assert.deepEqual(
    [tagOf(streamed.root), streamed.root.children, streamed.algorithm, streamed.keyIndex],
    [tagOf(root), [], algorithm, keyIndex],
  );
  assert.deepEqual(streamed.collected, outermost(root, localName).map((each) => entryOf(each, ancestorsOf(each))));
  assert.deepEqual(streamed.references.map(partOf), references.toSpliced(rootIndex, 1).map(partOf));
  if (!harm) return;

  const [original] = await verify(signed, { ...options, idAttributes: undefined });
  assert.deepEqual(references.map(partOf), original.references.map(partOf), "a change of the signed bytes is accepted");
  return "harmless change";
}, 3);

/** A web stream reads ahead, so its chunks cannot share a buffer. */
async function* copies(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield chunk.slice();
}
