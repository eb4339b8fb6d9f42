// Signatures and ciphertexts: what counts, in which order, and what a failure tells.
import assert from "node:assert/strict";
import { randomBytes } from "node:crypto";
import type { SignOptions } from "../../dsig/mod.ts";
import { DSIG, encryptedKey, forKey, wrap } from "../../fuzz/properties/saml/encryption.ts";
import { assertionFor, responseAround, SAML, SERVICE } from "../../fuzz/properties/saml/responses.ts";
import { KeyError, verifyResponse } from "../../saml/mod.ts";
import { identity } from "../support/keys.ts";
import { change, logIn, OPTIONS, own, type Plan, provider, refuses, respond, sealed, signed, stranger } from "./kit.ts";

const SIGNATURE = /<ds:Signature .*?<\/ds:Signature>/;
const NAME = /<saml:NameID.*NameID>/;
const ATTRIBUTE = /<saml:Attribute .*Attribute>/;
const CBC = { cipher: "aes128-cbc" };
const forged = change(">ada<", ">eve<");
const signedAs = (options: SignOptions): Plan => ({ signs: "nothing", assertion: (xml) => signed(xml, options) });

Deno.test("something is signed, and each signature that is there holds", async () => {
  await refuses({ signs: "nothing" }, /^signature: Neither/);
  await refuses({ signs: "nothing", encryption: {} }, /^signature: Neither/);
  for (const signs of ["assertion", "response", "both"] as const) await refuses({ signs, sent: forged }, /^digest/);
  await refuses({ signs: "both", sent: change("<samlp:Status>", " $&") }, /^digest/);

  const byStranger = (xml: string) => signed(xml, { key: stranger.privateKey, certificate: stranger.certificate });
  await refuses({ signs: "nothing", assertion: byStranger }, /^signature/);
  await refuses({ sent: byStranger }, /^signature/);
  for (const encryption of [undefined, {}]) {
    await refuses({ signs: "response", assertion: byStranger, encryption }, /^signature/);
  }
  await refuses({ sent: change(SIGNATURE, "$&$&") }, /^structure: .*one Signature, but has 2/);
});

Deno.test("a signature has one reference, to the whole of its parent", async () => {
  const genuine = await signed(assertionFor("ada"));
  const [signature] = SIGNATURE.exec(genuine)!;
  const bare = genuine.replace(signature, "");
  const holding = (xml: string) => xml.replace("</saml:Issuer>", `$&${signature}<saml:Advice>${bare}</saml:Advice>`);

  await refuses({ signs: "nothing", assertion: () => holding(assertionFor("eve")) }, /^signature: .*refers to "#_ada"/);
  await refuses({ signs: "nothing", assertion: (xml) => holding(forged(xml)) }, /^selection: .*ambiguous/);
  await refuses(
    { signs: "nothing", assertion: () => assertionFor("eve"), response: holding },
    /^signature: .*refers to/,
  );

  const reference = { uri: "#_ada", transforms: ["enveloped", "exc-c14n"] } as const;
  await refuses(signedAs({ references: [reference, reference] }), /^signature: .*one reference, but has 2/);
  await refuses(signedAs({ references: [{ ...reference, uri: "" }] }), /^signature: .*refers to ""/);
  await refuses(
    signedAs({ references: [{ transforms: ["enveloped"] }], omittedUri: "document" }),
    /^signature: .*no URI/,
  );
  await logIn({ signs: "nothing", response: (xml) => signed(xml, { references: [{ ...reference, uri: "" }] }) });

  const xpath = {
    references: [{ uri: "#_ada", transforms: ["enveloped", { xpath: "true()" }] }],
    allow: ["xpath"],
  } as const;
  await refuses(signedAs(xpath), /^policy: An XPath transform is refused in SAML/);
  const shell = `<saml:Assertion xmlns:saml="${SAML}assertion" ID="_ada">${btoa(assertionFor("eve"))}</saml:Assertion>`;
  const assertion = () => signed(shell, { references: [{ uri: "#_ada", transforms: ["enveloped", "base64"] }] });
  await refuses({ signs: "nothing", assertion }, /^signature: .*no transform but/);
});

Deno.test("signatures anywhere else count for nothing", async () => {
  const advice = (inner: string) => change("</saml:Assertion>", `<saml:Advice>${inner}</saml:Advice>$&`);
  await refuses({ signs: "nothing", assertion: advice(await signed(assertionFor("bob"))) }, /^signature: Neither/);
  const broken = advice(await signed(assertionFor("bob"), { key: stranger.privateKey }));
  assert.equal((await logIn({ assertion: broken })).nameId, "ada");

  const hidden = change("</ds:Signature>", `<ds:Object>${assertionFor("eve")}</ds:Object>$&`);
  for (const signs of ["assertion", "response"] as const) {
    const login = await logIn({ signs, sent: hidden });
    assert.equal(login.nameId, "ada");
    assert.doesNotMatch(login.assertion.parent.textContent, /eve/);
  }
});

Deno.test("SHA-1 and weak keys need their allowances, and a damaged key is the caller's fault", async () => {
  const sha1 = signedAs({ digest: "SHA-1", allow: ["sha1"] });
  await refuses(sha1, /^policy: .*allow has "sha1"/);
  await logIn(sha1, { allow: ["sha1"] });

  const weak = await identity("RSA-1024");
  const weakly = signedAs({ key: weak.privateKey, allow: ["weak-keys"] });
  const trusting = { provider: { ...provider, keys: [weak.certificate] } };
  await refuses(weakly, /^policy: .*allow has "weak-keys"/, trusting);
  await logIn(weakly, { ...trusting, allow: ["weak-keys"] });

  await assert.rejects(
    logIn({ encryption: CBC }, { allow: ["cbc"], provider: { ...provider, keys: ["junk"] } }),
    KeyError,
  );
  const anonymous = { encryption: CBC, response: change(/<saml:Issuer>.*?Issuer>/, "") };
  await assert.rejects(logIn(anonymous, { allow: ["cbc"], provider: { ...provider, keys: ["junk"] } }), KeyError);
  await refuses({ encryption: CBC }, /^issuer: .*none of your/, { allow: ["cbc"], provider: () => undefined });
  await assert.rejects(logIn({ encryption: {} }, { service: { ...SERVICE, keys: ["junk"] } }), KeyError);
  await refuses({ encryption: {} }, /^decryption: .*neither keys nor decryptKey/, { service: SERVICE });
});

Deno.test("a layer is verified before what it holds is decrypted", async () => {
  const watching = { service: { ...SERVICE, decryptKey: () => (uses++, new Uint8Array()) } };
  let uses = 0;
  await refuses({ signs: "response", encryption: {}, sent: change("<samlp:Status>", " $&") }, /^digest/, watching);
  for (const part of [NAME, ATTRIBUTE]) {
    const name = part === NAME ? "EncryptedID" : "EncryptedAttribute";
    const assertion = (xml: string) => xml.replace(part, (plain) => sealed(name, plain));
    await refuses({ assertion, sent: change("session of", "changed") }, /^digest/, watching);
  }
  assert.equal(uses, 0);
});

Deno.test("names and attributes are decrypted, with CBC too since a signature covers them", async () => {
  const assertion = (xml: string) =>
    xml.replace(NAME, (name) => sealed("EncryptedID", name, CBC))
      .replace(ATTRIBUTE, (plain) => plain + sealed("EncryptedAttribute", plain.replace("role of", "secret of"), CBC));
  for (const signs of ["assertion", "response", "both"] as const) {
    for (const encryption of [undefined, {}]) {
      const { nameId, attributes } = await logIn({ signs, encryption, assertion });
      assert.deepEqual([nameId, attributes.get("role")], ["ada", ["role of ada", "secret of ada"]]);
    }
  }

  const holding = (plaintext: string) => ({ assertion: change(NAME, sealed("EncryptedID", plaintext)) });
  await refuses(holding("<saml:Issuer>ada</saml:Issuer>"), /^structure: Expected the element NameID/);
  await refuses({ assertion: change(NAME, `$&${sealed("EncryptedID", "<saml:NameID/>")}`) }, /^structure: .*has 2/);
});

Deno.test("a key that a signed ciphertext names must be signed too", async () => {
  const secret = randomBytes(32);
  const key = encryptedKey(wrap(secret, own.publicKey), { id: "k" });
  const encryption = { secret, keyInfo: () => '<RetrievalMethod URI="#k"/>' };
  await logIn({ signs: "response", encryption, response: change("</saml:EncryptedAssertion>", `${key}$&`) });
  const sent = change("</ds:Signature>", `<ds:Object>${key}</ds:Object>$&`);
  await refuses({ signs: "response", encryption, sent }, /^decryption: .*has no EncryptedKey/);
});

Deno.test("CBC that nothing signs needs its allowance, and then has one error until the signature holds", async () => {
  await logIn({ signs: "response", encryption: CBC });
  await refuses({ encryption: CBC }, /^policy: .*allow has "cbc"/);
  await logIn({ encryption: CBC }, { allow: ["cbc"] });

  const after = (edit: (xml: string) => string): Plan => ({
    signs: "nothing",
    assertion: async (xml) => edit(await signed(xml)),
  });
  const plans: Plan[] = [
    { encryption: { ...CBC, ...forKey((await identity()).publicKey) } },
    { encryption: { ...CBC, damage: (bytes) => void (bytes[bytes.length - 17] ^= 0x80) } },
    { encryption: { ...CBC, damage: (bytes) => void (bytes[0] ^= 1) } },
    { signs: "nothing" },
    after(forged),
    after(change(/saml:Assertion/g, "saml:Other")),
    after(change("ds:SignedInfo>", "$& ")),
    after(change("xmlenc#sha256", "md5")),
    { ...after(change("idp.example", "other.example")), response: change(/<saml:Issuer>.*?Issuer>/, "") },
  ];
  const failures = new Set<string>();
  for (const plan of plans) {
    const options = {
      ...OPTIONS,
      allow: ["cbc"] as const,
      provider: (issuer: string) => issuer === provider.entityId ? provider : undefined,
    };
    const error = await verifyResponse(await respond({ encryption: CBC, ...plan }), options).catch((error) => error);
    failures.add(JSON.stringify([error, error.message, error.cause]));
  }
  assert.equal(failures.size, 1, [...failures].join("\n"));
  assert.match([...failures][0], /^\[\{"name":"XmlError","code":"decryption"\},"Decryption failed[^"]*",null\]$/);
  await refuses({ encryption: CBC }, /^request/, { allow: ["cbc"], requestId: "_other" });
});

Deno.test("a plaintext borrows a dropped declaration for its attributes, but never for an element", async () => {
  const XSI = "http://www.w3.org/2001/XMLSchema-instance";
  const declare = (declaration: string) => change("<samlp:Response", `$& ${declaration}`);
  const encrypted = { signs: "response", encryption: {} } as const;
  const typed = change("<saml:AttributeValue", '$& xsi:type="string"');
  const { assertion } = await logIn({ ...encrypted, assertion: typed, response: declare(`xmlns:xsi="${XSI}"`) });
  assert.equal(
    assertion.elements("AttributeStatement")[0].elements()[0].elements()[0].getAttribute("type", XSI),
    "string",
  );

  const prefixed = change(/saml:Attribute\b/g, "p:Attribute");
  const response = declare(`xmlns:p="${SAML}assertion"`);
  await refuses({ ...encrypted, assertion: prefixed, response }, /^signature: .*<p:Attribute> rests on .*"p"/);
  const unprefixed = change("role of ada", "<Attribute/>");
  await refuses(
    { ...encrypted, assertion: unprefixed, sent: declare(`xmlns="${SAML}assertion"`) },
    /^signature: .*rests on/,
  );
  await logIn({
    ...encrypted,
    assertion: (xml) => prefixed(xml).replace(" ID", ` xmlns:p="${SAML}assertion" ID`),
    response,
  });

  const inner = change(NAME, sealed("EncryptedID", "<p:NameID>ada</p:NameID>"));
  for (const plan of [{}, { signs: "response" }, encrypted] as const) {
    await refuses({ ...plan, assertion: inner, response }, /^signature: .*<p:NameID> rests on/);
  }
  await logIn({
    ...encrypted,
    assertion: (xml) => inner(xml).replace(" ID", ` xmlns:p="${SAML}assertion" ID`),
    response,
  });
});

Deno.test("a binding of the signed bytes outranks one that a stranger adds", async () => {
  const assertion = change("role of ada", "<samlp:Extensions/>");
  const sent = change("<saml:EncryptedAssertion", '$& xmlns:samlp="urn:forged"');
  const login = await logIn({ signs: "response", encryption: {}, assertion, sent });
  const [value] = login.assertion.elements("AttributeStatement")[0].elements()[0].elements();
  assert.equal(value.elements()[0].namespace, `${SAML}protocol`);
});

Deno.test("the assertion's own signature can vouch for a borrowed binding", async () => {
  const inner = change(` xmlns:ds="${DSIG}"`, "")(await signed(assertionFor("ada")));
  const xml = responseAround(sealed("EncryptedAssertion", inner)).replace(" ID", ` xmlns:ds="${DSIG}" ID`);
  assert.equal((await verifyResponse(await signed(xml), OPTIONS)).nameId, "ada");
});

Deno.test("a stranger cannot hide a decrypted element by removing the default namespace", async () => {
  const declaration = ` xmlns="${SAML}assertion"`;
  const plan: Plan = {
    signs: "response",
    encryption: {},
    response: change("<samlp:Response", `$&${declaration}`),
    sent: change(declaration, ""),
  };
  for (const name of [/saml:(NameID)/g, /saml:(Attribute)\b/g, /saml:(AttributeValue)/g]) {
    await refuses({ ...plan, assertion: change(name, "$1") }, /^signature: .*rests on .*"xmlns"/);
  }

  const { attributes } = await logIn({ ...plan, assertion: change("role of ada", "<a><b>text</b></a>") });
  assert.deepEqual(attributes.get("role"), ["text"]);
});

Deno.test("signed bytes that pass a limit only in their canonical form are refused", async () => {
  const declare = (prefixes: string) => [...prefixes].map((prefix) => ` xmlns:${prefix}="urn:${prefix}"`).join("");
  const assertion = (xml: string) =>
    xml.replace("<saml:Assertion", `$&${declare("ab")}`)
      .replace("<saml:AttributeStatement", `$&${declare("cde")}`)
      .replace("<saml:AttributeValue", '$& a:x="" b:x="" c:x="" d:x="" e:x=""');
  await refuses({ assertion }, /^signature: .*cannot be parsed/, { limits: { attributes: 8 } });
});
