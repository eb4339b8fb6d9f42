// `verify` and `verifyStream` agree, on sound and damaged documents, cut anywhere.
import assert from "node:assert/strict";
import fc from "fast-check";
import { sign, type SignOptions, verify, type VerifyOptions, verifyStream } from "../../../dsig/mod.ts";
import { canonicalizeToString, type XmlElement, XmlError } from "../../../mod.ts";
import { decode, encode } from "../../../tests/support/expect.ts";
import { elementsOf } from "../../generators/model.ts";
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

const inputs = fc.record({
  model: models,
  spelling: editableSpellings,
  signer: signers,
  method: signingMethods,
  byId: fc.boolean(),
  /** The child of the root before which the Signature goes. */
  before: fc.nat(4),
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
  heldBytes: fc.option(fc.integer({ min: 900, max: 4000 }), { freq: 2 }),
});

type Input = typeof inputs extends fc.Arbitrary<infer Value> ? Value : never;

async function signedDocument(input: Input, signing: SignOptions): Promise<Uint8Array> {
  const { spelling, method, byId, before, inner, harm } = input;
  const model = withIds(input.model, "ID");
  const [root, ...below] = elementsOf(model.root);
  const sibling = root.children.filter((child) => child.kind === "element").at(before);
  const keepEncoding = !harm && !spell(model, spelling).text.includes("GB18030");

  let { bytes } = spell(model, spelling);
  if (inner !== null && below.length > 0) {
    bytes = await sign(bytes, { ...signing, ids: [idOf(below[inner % below.length])] });
  }
  return await sign(bytes, {
    ...signing,
    id: "outer",
    ids: byId ? [idOf(root)] : undefined,
    place: sibling && { before: { id: idOf(sibling) } },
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

export const streams = property("streams", inputs, async (input) => {
  const { model, signer, inner, harm, sizes, source } = input;
  const { signing, trust } = await credentialsOf(signer);
  const signed = await signedDocument(input, signing);
  const bytes = !harm
    ? signed
    : "damage" in harm
    ? damaged(signed, harm.damage)
    : encode(tampered(decode(signed), harm.tampering));

  const elements = elementsOf(model.root);
  const { localName } = elements[input.collected % elements.length];
  const options: VerifyOptions = {
    ...trust,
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
        collect: { name: { localName }, map: formOf },
      },
    )
  );

  if (whole instanceof XmlError) {
    assert(harm, whole);
    assert(streamed instanceof XmlError, `the stream accepts what verify refuses: ${whole}`);
    return "refused";
  }
  if (heldBytes && streamed instanceof XmlError && /limits\.heldBytes/.test(streamed.message)) {
    assert(source !== "function" || /size of (a Signature|the open tags)/.test(streamed.message), streamed);
    return "too much to hold";
  }
  if (streamed instanceof XmlError) throw streamed;

  const [{ references: [{ element }], algorithm, keyIndex }] = whole;
  assert.deepEqual(
    [tagOf(streamed.root), streamed.root.children, streamed.collected, streamed.algorithm, streamed.keyIndex],
    [tagOf(element!), [], outermost(element!, localName).map(formOf), algorithm, keyIndex],
  );
  if (!harm) return;

  const [{ references: [original] }] = await verify(signed, options);
  assert.equal(
    decode(whole[0].references[0].bytes),
    decode(original.bytes),
    "a change of the signed bytes is accepted",
  );
  return "harmless change";
}, 3);

/** A web stream reads ahead, so its chunks cannot share a buffer. */
async function* copies(chunks: AsyncIterable<Uint8Array>): AsyncGenerator<Uint8Array> {
  for await (const chunk of chunks) yield chunk.slice();
}
