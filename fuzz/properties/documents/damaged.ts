// Damaged input gives a result or an XmlError. `attempt` lets any other exception fail the property.
import assert from "node:assert/strict";
import fc from "fast-check";
import { sign, type SignOptions, verify, type VerifyOptions } from "../../../dsig/mod.ts";
import { canonicalizeToString, parse, XmlError } from "../../../mod.ts";
import { identity, type KeyKind, pem } from "../../../tests/support/keys.ts";
import { evaluate } from "../../../xpath/mod.ts";
import { elementsOf, type Model } from "../../generators/model.ts";
import { models } from "../../generators/models.ts";
import { PLAIN, spell, spellings, spellingsWith, spellingsWithout } from "../../generators/spelling.ts";
import { damaged, damages } from "../inputs/damage.ts";
import { methods } from "../inputs/methods.ts";
import { expressions, XPATH_NAMESPACES } from "../inputs/xpath.ts";
import { attempt, property } from "../property.ts";
import { checkIdempotent } from "./idempotence.ts";

const encode = (text: string): Uint8Array => new TextEncoder().encode(text);
const decode = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

export const damagedDocuments = property(
  "damaged-documents",
  fc.tuple(models, spellings, methods, damages(1)),
  async (input) => {
    const [model, spelling, method, damage] = input, { bytes, options } = spell(model, spelling);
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
    const [model, expression, damage] = input, document = parse(spell(model, PLAIN).bytes);
    const text = decode(damaged(encode(expression), damage));
    const value = await attempt(() => evaluate(document.root, text, { namespaces: XPATH_NAMESPACES }));
    if (value instanceof XmlError) assert(damage.length > 0 || value.code === "limit", value);
    // Any node-set has a canonical form.
    else if (Array.isArray(value)) canonicalizeToString(document, { nodes: value });
    return value instanceof XmlError ? "refused" : undefined;
  },
);

const keyKinds = fc.constantFrom<KeyKind[]>("P-256", "RSA", "Ed25519");
const signedSamples = new Map<KeyKind, Uint8Array>();

export const damagedKeys = property(
  "damaged-keys",
  fc.tuple(keyKinds, fc.nat(5), damages(1)),
  async ([kind, form, damage]) => {
    const { certificate, certificateDer, privateKey, pkcs8, publicJwk } = await identity(kind);
    if (!signedSamples.has(kind)) signedSamples.set(kind, await sign("<a/>", { key: privateKey }));
    const harm = (bytes: Uint8Array): Uint8Array => damaged(bytes, damage);
    const keys = [
      harm(certificateDer),
      pem("CERTIFICATE", harm(certificateDer)),
      decode(harm(encode(certificate))),
      harm(encode(JSON.stringify(publicJwk))),
    ];
    const result = await attempt<unknown>(() =>
      form < keys.length ? verify(signedSamples.get(kind)!, { keys: [keys[form]] }) : sign(
        "<a/>",
        form === keys.length ? { key: harm(pkcs8) } : { key: privateKey, certificate: harm(certificateDer) },
      )
    );
    return result instanceof XmlError ? "refused" : undefined;
  },
);

const signings = fc.record({
  kind: fc.oneof(fc.constant("HMAC" as const), keyKinds),
  target: fc.option(fc.nat(40)),
  canonicalization: fc.constantFrom<SignOptions["canonicalization"][]>(
    "exc-c14n",
    "c14n",
    "c14n11",
    "c14n2",
    "http://www.w3.org/2001/10/xml-exc-c14n#WithComments",
  ),
});

const SECRET = encode("a secret that only the fuzzer has");

export const damagedSignatures = property(
  "damaged-signatures",
  fc.tuple(models, spellingsWithout("entities"), signings, damages(1)),
  async (input) => {
    const [, spelling, { kind, target, canonicalization }, damage] = input,
      model: Model = JSON.parse(JSON.stringify(input[0]));
    const elements = elementsOf(model.root), owner = kind === "HMAC" ? undefined : await identity(kind);
    if (target !== null) {
      elements[target % elements.length].attributes.push({
        prefix: "",
        localName: "ID",
        namespace: "",
        value: "signed",
      });
    }
    const common = { allow: ["doctype"], hmacKey: owner ? undefined : SECRET } as const;
    const trust: VerifyOptions = { ...common, keys: owner && [owner.certificate] };
    const ids = target === null ? undefined : ["signed"];
    const signed = await sign(spell(model, spelling).bytes, {
      ...common,
      key: owner?.privateKey,
      certificate: owner?.certificate,
      ids,
      canonicalization,
    });

    const covered = async (bytes: Uint8Array): Promise<string[][]> =>
      (await verify(bytes, trust)).map(({ references }) => references.map((reference) => decode(reference.bytes)));
    const expected = await covered(signed), actual = await attempt(() => covered(damaged(signed, damage)));
    if (actual instanceof XmlError) return "refused";
    assert.deepEqual(actual, expected);
  },
);
