// `verify` accepts every shape that `sign` can be asked for, and finds in it just what was to be signed.
import assert from "node:assert/strict";
import fc from "fast-check";
import { sign, verify, verifyStream } from "../../../dsig/mod.ts";
import { canonicalize, canonicalizeToString, XmlError } from "../../../mod.ts";
import { decode } from "../../../tests/support/expect.ts";
import { formOf } from "../../generators/forms.ts";
import { elementsOf } from "../../generators/model.ts";
import { models } from "../../generators/models.ts";
import { spell, spellingsWithout } from "../../generators/spelling.ts";
import { inChunks } from "../inputs/chunks.ts";
import { idOf, withIds } from "../inputs/ids.ts";
import { shapesWith, signingMethods } from "../inputs/shapes.ts";
import { ALLOW_ALL, credentialsOf, SECRET, signers } from "../inputs/signers.ts";
import { attempt, property } from "../property.ts";
import { BINARY, Plan, type PlannedReference } from "./plan.ts";

/** Nothing can be put into an element that comes from an entity. */
export const editableSpellings = spellingsWithout("markup-in-entities");

const EVERYTHING = { algorithm: "c14n", comments: true } as const;

/** What a reference must cover, from the unsigned document. It is undefined where that document does not tell. */
function coverageOf(reference: PlannedReference, plan: Plan, source: Uint8Array): Uint8Array | undefined {
  const { target, id, element, selection, methods: [first = { algorithm: "c14n" }, second] } = reference;
  if (/base64|binary/.test(target)) return BINARY;
  if (target === "outside" && reference.methods.length === 0 && !selection) return plan.outside;
  if (selection || (!element && target !== "outside")) return undefined;

  const algorithm = first.algorithm.replace(/#WithComments$/, first.algorithm.includes("exc") ? "#" : "") as "c14n";
  const method = reference.comments || target === "outside" ? first : { ...first, algorithm };
  const include = id === undefined ? undefined : [{ id }];
  const form = canonicalize(element ? source : plan.outside, {
    ...method,
    include,
    idAttributes: plan.common.idAttributes,
  });
  return second ? canonicalize(form, second) : form;
}

/** The reason for which a shape may be refused, if it has one. */
function excuse({ code, message }: XmlError, plan: Plan, keepsOtherEncoding: boolean): string | undefined {
  if (code === "encoding" && keepsOtherEncoding) return "encoding cannot be kept";
  if (code === "signature" && /circle/.test(message) && isCircular(plan)) return "circle";
  const hasXPath = plan.references.some(({ selection }) => selection);
  return hasXPath && /circle|exceeds|selects nothing|here\(\)|ID/.test(message) ? "XPath refused" : undefined;
}

function isCircular({ references }: Plan): boolean {
  return references.some(({ holdsSignature, enveloped, selection }) =>
    holdsSignature && enveloped === "never" && !selection
  );
}

export const shapes = property(
  "shapes",
  fc.tuple(models, editableSpellings, shapesWith(models), signers),
  async ([model, spelling, shape, signer]) => {
    const plan = new Plan(model, shape);
    const { signing, trust } = await credentialsOf(signer);
    const spelt = plan.host && spell(plan.host, spelling);
    const source = spelling.seed % 4 === 3 ? spelt?.text : spelt?.bytes;

    const signed = await attempt(() => sign(source, plan.options(signing)));
    if (signed instanceof XmlError) {
      return excuse(signed, plan, shape.keepEncoding && spelling.features.includes("encodings")) ?? assert.fail(signed);
    }
    assert(!isCircular(plan), "a reference that covers its own value was signed");
    if (plan.host) {
      const rest = canonicalizeToString(signed, { ...EVERYTHING, exclude: [{ id: "signature" }] });
      assert.equal(rest, formOf(plan.host, EVERYTHING));
    }

    const [{ references }, ...others] = await verify(signed, { ...trust, ...plan.common });
    assert.deepEqual([references.length, others], [plan.references.length, []]);
    for (const [i, { bytes, type }] of references.entries()) {
      assert.equal(decode(bytes), decode(coverageOf(plan.references[i], plan, spelt?.bytes!) ?? bytes));
      assert.equal(type, shape.byIds ? undefined : shape.text);
    }

    const streamed = await attempt(() => verifyStream(inChunks(signed, [500]), { ...trust, ...plan.common }));
    if (streamed instanceof XmlError) assert.match(streamed.message, /; use verify for this document$/);
  },
  3,
);

const step = fc.record({ at: fc.nat(40), method: signingMethods, envelops: fc.nat(5).map((n) => n === 3) });

/** A second signature leaves the first whole, or is refused; and it is refused only if it would not. */
export const secondSignatures = property(
  "second-signatures",
  fc.tuple(models, editableSpellings, step, step),
  async ([original, spelling, first, second]) => {
    const model = withIds(original, "ID");
    const elements = elementsOf(model.root);
    const [earlier, later] = [first, second].map(({ at }) => elements[at % elements.length]);
    const options = { allow: ALLOW_ALL, hmacKey: SECRET };
    const once = await sign(spell(model, spelling).bytes, {
      ...options,
      ids: [idOf(earlier)],
      canonicalization: first.method.algorithm,
    });

    const objects = [{ id: "object", content: canonicalizeToString(once, { comments: true }) }];
    const twice = await attempt(() =>
      second.envelops
        ? sign(undefined, { ...options, objects })
        : sign(once, { ...options, ids: [idOf(later)], canonicalization: second.method.algorithm })
    );

    // An inclusive method takes in the prefix that the new Signature declares around it.
    const wouldBreak = second.envelops
      ? !/exc|c14n2/.test(first.method.algorithm)
      : elementsOf(earlier).includes(later);
    assert.equal(twice instanceof XmlError && twice.code, wouldBreak && "selection");
    if (twice instanceof XmlError) return "refused";
    assert.equal((await verify(twice, options)).length, 2);
  },
  4,
);
