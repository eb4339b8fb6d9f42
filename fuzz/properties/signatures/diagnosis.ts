// `diagnose` names what has happened, says nothing that contradicts it, and is silent just when `verify` succeeds.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import fc from "fast-check";
import { diagnose, sign, verify } from "../../../dsig/mod.ts";
import { XmlError } from "../../../mod.ts";
import { decode } from "../../../tests/support/expect.ts";
import { identity } from "../../../tests/support/keys.ts";
import { formOfElement } from "../../generators/forms.ts";
import { elementsOf, joinTexts, type Model } from "../../generators/model.ts";
import { models } from "../../generators/models.ts";
import { idOf, withIds } from "../inputs/ids.ts";
import { signingMethods } from "../inputs/shapes.ts";
import { credentialsOf, type Signer, signers } from "../inputs/signers.ts";
import { attempt, property } from "../property.ts";
import { ACCIDENTS, BAIT, CLAIMS } from "./accidents.ts";

const MARK = "this is where the bait goes";
const UNITS = ["  ", "    ", "\t"];

/** A document as programs exchange them, with no mixed content, and the ID of the element that holds the bait. */
function dataOf(original: Model, at: number): { xml: string; id: string } {
  const { root } = withIds(original, "ID");
  const elements = elementsOf(root);
  const holder = elements[at % elements.length];
  holder.children.push({ kind: "comment", value: MARK });

  for (const element of elements) {
    const others = element.children.filter(({ kind }) => kind !== "text");
    element.children = others.length > 0
      ? others
      : joinTexts(element.children).filter((text) => text.kind === "text" && /[^ \t\r\n]/.test(text.value));
    element.attributes = element.attributes.filter(({ localName }) => localName !== "space");
  }
  return {
    xml: formOfElement(root, { algorithm: "c14n", comments: true }).replace(`<!--${MARK}-->`, BAIT),
    id: idOf(holder),
  };
}

const isFirst = (_: unknown, index: number): boolean => index === 0;

const accidentInputs = fc.record({
  model: models,
  at: fc.nat(40),
  byId: fc.boolean(),
  method: signingMethods,
  signer: signers,
  accident: fc.noBias(fc.constantFrom(...Object.keys(ACCIDENTS))),
  units: fc.shuffledSubarray(UNITS, { minLength: 2, maxLength: 2 }),
});

export const accidents = property("accidents", accidentInputs, async ({ model, at, byId, method, units, ...input }) => {
  const { cause, secondCause, truths = [], signer, options, before = (xml: string) => xml, after } =
    ACCIDENTS[input.accident];
  const { signing, trust } = await credentialsOf({ ...input.signer, ...signer });
  const circumstances = { units: [units[0], units[1]] as const, signing };
  const { xml, id } = dataOf(model, at);

  const signed = await sign(before(xml, circumstances), {
    ...signing,
    ids: byId ? [id] : undefined,
    canonicalization: method.algorithm,
    ...options,
  });
  const received = await after(decode(signed), circumstances);
  const findings = await diagnose(received, { ...trust, signatures: isFirst });

  assert.deepEqual(
    findings.map(({ cause }) => cause).sort(),
    [cause, secondCause].filter((each) => each !== undefined).sort(),
    `${JSON.stringify(findings)}\n${typeof received === "string" ? received : decode(received)}`,
  );
  assert.equal(
    await attempt(() => verify(received, { ...trust, signatures: isFirst })) instanceof XmlError,
    cause !== undefined,
  );
  for (const claim of CLAIMS.filter((each) => !truths.includes(each))) {
    assert(
      !findings.some(({ message }) => message.includes(claim)),
      `A finding contradicts the accident: ${JSON.stringify(findings)}`,
    );
  }
  assert.doesNotMatch(JSON.stringify(findings), /the pri[cz]e/, "a finding holds content");
}, 5);

/** Only a certificate in the document, or the padding of an RSA value, can prove that another key has signed. */
function isProvable({ kind, certified, privateForm, publicForm }: Signer): boolean {
  if (kind === "HMAC" || (kind.startsWith("RSA") && privateForm.endsWith("224"))) return false;
  return certified || (kind.startsWith("RSA") && publicForm !== "verifySignature");
}

export const wrongKeys = property("wrong-keys", signers, async (signer) => {
  const { signing } = await credentialsOf(signer);
  const { trust } = await credentialsOf(signer, "other");
  const findings = await diagnose(await sign("<a>b</a>", signing), trust);
  assert.deepEqual(findings.map(({ cause }) => cause), [isProvable(signer) ? "wrong-key" : "signed-info-changed"]);
  if (signer.kind === "HMAC" || !isProvable(signer)) return "no proof";

  const fingerprint = createHash("sha256").update((await identity(signer.kind)).certificateDer).digest("hex");
  assert.equal(findings[0].message.replaceAll(":", "").toLowerCase().includes(fingerprint), signer.certified);
}, 10);
