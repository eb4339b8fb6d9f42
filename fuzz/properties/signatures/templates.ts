// `signTemplate` fills in exactly the values that the fuzzer works out itself, and `verify` reads them back.
import assert from "node:assert/strict";
import { createHmac } from "node:crypto";
import fc from "fast-check";
import { DigestError, signTemplate, type TemplateOptions, verify, type VerifyOptions } from "../../../dsig/mod.ts";
import { canonicalize, canonicalizeToString, parse, XmlError } from "../../../mod.ts";
import { decode } from "../../../tests/support/expect.ts";
import { identity } from "../../../tests/support/keys.ts";
import { evaluate } from "../../../xpath/mod.ts";
import { ALLOW_ALL, ownCheck, SECRET } from "../inputs/signers.ts";
import { tampered, tamperings } from "../inputs/tampering.ts";
import { attempt, property } from "../property.ts";
import { digestOf, Template, type TemplatePlan, templatePlans, type Values } from "./template.ts";

interface Keys {
  readonly signing: TemplateOptions;
  readonly trust: VerifyOptions;
  readonly certificate?: string;
  isAuthentic(data: Uint8Array<ArrayBuffer>, value: Uint8Array<ArrayBuffer>): boolean | Promise<boolean>;
}

async function keysFor({ method, saltLength }: TemplatePlan): Promise<Keys> {
  if (method.startsWith("HMAC")) {
    const options = { allow: ALLOW_ALL, hmacKey: SECRET };
    return {
      signing: options,
      trust: options,
      isAuthentic: (data, value) => createHmac("sha256", SECRET).update(data).digest().equals(value),
    };
  }

  const owner = await identity(method === "ECDSA" ? "P-256" : "RSA");
  const algorithm = method === "ECDSA" ? "ecdsa-sha256" : "pss-sha256";
  return {
    signing: { allow: ALLOW_ALL, key: owner.privateKey, certificate: owner.certificate },
    trust: { allow: ALLOW_ALL, keys: [owner.certificate] },
    certificate: owner.certificateDer.toBase64(),
    isAuthentic: (data, signature) => ownCheck(owner, saltLength).verifySignature({ algorithm, data, signature }),
  };
}

const SIGNED_INFO = { algorithm: "exc-c14n", include: [{ localName: "SignedInfo" }] } as const;

export const templates = property("templates", templatePlans, async (plan) => {
  const template = await attempt(() => new Template(plan));
  if (template instanceof XmlError) return "unbound prefix in content";
  const { signing, trust, certificate, isAuthentic } = await keysFor(plan);
  const signed = await attempt(() => signTemplate(template.encode(template.text()), signing));
  if (signed instanceof XmlError) {
    assert.match(signed.message, /xmlsec1 or Java reads the text/);
    return "encoding cannot be signed";
  }

  const signature = String(evaluate(parse(signed), "string(//*[local-name() = 'SignatureValue'])"));
  assert(await isAuthentic(canonicalize(signed, SIGNED_INFO), Uint8Array.fromBase64(signature)));

  const formOf = (id: string, values: Values): string =>
    template.hasManifest
      ? canonicalizeToString(template.text(values), { algorithm: "exc-c14n", include: [{ id }] })
      : "";
  const manifest = formOf("manifest", {});
  const second = formOf("second", { manifest: digestOf(manifest) });
  const expected = template.text({ manifest: digestOf(manifest), second: digestOf(second), signature, certificate });
  assert.equal(decode(signed), decode(template.encode(expected)));

  const coveredBy = (wanted: boolean): string[] =>
    template.references.filter(({ isInManifest }) => isInManifest === wanted).map(({ covered }) => covered);
  for (const manifests of [true, false]) {
    const [{ references }] = await verify(signed, { ...trust, manifests });
    assert.deepEqual(references.map(({ bytes }) => decode(bytes)), [
      ...manifest ? [second, manifest] : [],
      ...manifests ? coveredBy(true) : [],
      ...coveredBy(false),
    ]);
  }

  // This changes every element that a reference can name.
  const changed = template.encode(expected.replace(/(?<=\s)ID(?=\s*=\s*["'])/g, "changed='' ID"));
  const isChanged = canonicalizeToString(changed).match(/ changed=""/g)?.length ===
    canonicalizeToString(signed).match(/ ID="/g)!.length;
  if (!isChanged) return "IDs from the DTD";
  assert(await attempt(() => verify(changed, { ...trust, manifests: true })) instanceof DigestError);
  assert.equal(await attempt(() => verify(changed, trust)) instanceof DigestError, coveredBy(false).length > 0);
}, 4);

const plainPlans = templatePlans.map((plan) => ({ ...plan, spelling: { features: [], seed: 0 } }));

/** A faulty template is refused with an XmlError, or else what is made of it verifies. */
export const damagedTemplates = property(
  "damaged-templates",
  fc.tuple(plainPlans, tamperings),
  async ([plan, tampering]) => {
    const template = await attempt(() => new Template(plan));
    if (template instanceof XmlError) return "unbound prefix in content";
    const { signing, trust } = await keysFor(plan);
    const text = tampered(template.text(), tampering);

    const signed = await attempt(() => signTemplate(text, signing));
    if (signed instanceof XmlError) return "refused";

    const result = await attempt(() => verify(signed, trust));
    if (!(result instanceof XmlError)) return;
    assert(/<DigestValue>[^<]/.test(text), result);
    return "a value was given";
  },
  2,
);
