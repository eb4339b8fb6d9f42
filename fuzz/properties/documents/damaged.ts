// Damaged input gives a result or an XmlError. `attempt` lets any other exception fail the property.
import assert from "node:assert/strict";
import fc from "fast-check";
import { canonicalizeToString, parse, XmlError } from "../../../mod.ts";
import { decode, encode } from "../../../tests/support/expect.ts";
import { evaluate } from "../../../xpath/mod.ts";
import { models } from "../../generators/models.ts";
import { PLAIN, spell, spellings, spellingsWith } from "../../generators/spelling.ts";
import { damaged, damages } from "../inputs/damage.ts";
import { methods } from "../inputs/methods.ts";
import { expressions, XPATH_NAMESPACES } from "../inputs/xpath.ts";
import { attempt, property } from "../property.ts";
import { checkIdempotent } from "./idempotence.ts";

export const damagedDocuments = property(
  "damaged-documents",
  fc.tuple(models, spellings, methods, damages(1)),
  async (input) => {
    const [model, spelling, method, damage] = input;
    const { bytes, options } = spell(model, spelling);
    const form = await attempt(() => canonicalizeToString(damaged(bytes, damage), { ...options, ...method }));
    return form instanceof XmlError ? "refused" : checkIdempotent(form, method);
  },
);

const dtdSpellings = spellingsWith("entities", "markup-in-entities", "external-entities", "idle-declarations");

export const damagedDtds = property(
  "damaged-dtds",
  fc.tuple(models, dtdSpellings, damages(1)),
  async ([model, spelling, damage]) => {
    const { bytes, files } = spell(model, spelling);
    const resolveEntity = ({ uri }: { uri: string }): Uint8Array | undefined =>
      Object.hasOwn(files, uri) ? damaged(encode(files[uri]), damage) : undefined;
    const form = await attempt(() => canonicalizeToString(bytes, { resolveEntity }));
    return form instanceof XmlError ? "refused" : checkIdempotent(form, {});
  },
);

export const damagedExpressions = property(
  "damaged-xpath",
  fc.tuple(models, expressions, damages(0)),
  async (input) => {
    const [model, expression, damage] = input;
    const document = parse(spell(model, PLAIN).bytes);
    const text = decode(damaged(encode(expression), damage));
    const value = await attempt(() => evaluate(document.root, text, { namespaces: XPATH_NAMESPACES }));
    if (value instanceof XmlError) assert(damage.length > 0 || value.code === "limit", value);
    // Any node-set has a canonical form.
    else if (Array.isArray(value)) canonicalizeToString(document, { nodes: value });
    return value instanceof XmlError ? "refused" : undefined;
  },
);
