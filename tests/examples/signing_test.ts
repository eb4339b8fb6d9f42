import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { sign, verify } from "../../dsig/mod.ts";
import { signByService } from "../../examples/key-service.ts";
import { markup } from "../../examples/markup.ts";
import { signNfe } from "../../examples/nfe.ts";
import { signOrder, verifiedBody } from "../../examples/soap.ts";
import { parse } from "../../mod.ts";
import { outputOf } from "../../scripts/tools.ts";
import { evaluate, select } from "../../xpath/mod.ts";
import { withFiles } from "../support/command.ts";
import { decode, expectFailure } from "../support/expect.ts";
import { identity } from "../support/keys.ts";
import { NEEDS_TOOLS, runExample, xmlsecVerify } from "./programs.ts";

const { privateKey, publicKey, certificate, certificateDer } = await identity();
const FILES = { "key.pem": privateKey, "cert.pem": certificate };
const MARKUP = `</order>"'&amp;]]>\t\r\n`;

const textAt = (root, path: string) => evaluate(root, `string(${path.replace(/\b[A-Z]\w+/g, '*[local-name()="$&"]')})`);

/** xmlsec1 must accept the document, and refuse it once any of the given texts is changed. */
async function expectSigned(signed: string, key: string, covered: string[], ...elementsWithId: string[]) {
  const flags = ["--enabled-key-data", "key-name,rsa,ecdsa", "--pubkey-pem", "key"];
  for (const name of elementsWithId) flags.push("--id-attr:Id", name);

  await xmlsecVerify(signed, { key }, ...flags);
  for (const text of covered) await assert.rejects(xmlsecVerify(signed.replace(text, "$& "), { key }, ...flags));
}

Deno.test("a value in a template stays text", () => {
  const { root } = parse(markup`<order a="${MARKUP}" b='${MARKUP}'>${MARKUP}</order>`);
  assert.deepEqual([root.getAttribute("a"), root.getAttribute("b"), root.textContent], [MARKUP, MARKUP, MARKUP]);
});

Deno.test("the SOAP example signs Body and Timestamp, and points to its token", NEEDS_TOOLS, async () => {
  const signed = await runExample("soap.ts", FILES, "key.pem", "cert.pem");
  await expectSigned(signed, publicKey, ["Tea", "<wsu:Expires>"], "Body", "Timestamp");

  const [{ key }] = await verify(signed, { findKeys: ({ certificates }) => certificates });
  assert.deepEqual(key, certificateDer);
});

Deno.test("the SOAP example returns only a signed and fresh Body", async () => {
  const signed = decode(await signOrder(MARKUP, privateKey, certificate));
  const wrapped = signed.replace(/<s:Body[^]*Body>/, "<wrapper>$&</wrapper><s:Body>forged</s:Body>");
  for (const message of [signed, wrapped]) assert.equal((await verifiedBody(message, certificate)).textContent, MARKUP);

  await assert.rejects(verifiedBody(signed, certificate, new Date(Date.now() + 3_600_000)), /expired/);
  await assert.rejects(verifiedBody(signed, (await identity("P-256")).certificate), { code: "signature" });

  const bodyOnly = await sign(signed.replace(/<ds:Signature[^]*ds:Signature>/, ""), { key: privateKey, ids: ["body"] });
  await assert.rejects(verifiedBody(bodyOnly, certificate), /one Timestamp/);
});

Deno.test("the NF-e example has the shape of its profile", NEEDS_TOOLS, async () => {
  const signed = await runExample("nfe.ts", FILES, "key.pem", "cert.pem");
  await expectSigned(signed, publicKey, ["Café"], "infNFe");

  const { root } = parse(signed);
  const dsig = "http://www.w3.org/2000/09/xmldsig#";
  const c14n = "http://www.w3.org/TR/2001/REC-xml-c14n-20010315";
  assert.deepEqual(root.children.map(({ name }) => name), ["infNFe", "Signature"]);
  assert.deepEqual(
    select(root, "//@Algorithm").map(({ textContent }) => textContent),
    [c14n, `${dsig}rsa-sha1`, `${dsig}enveloped-signature`, c14n, `${dsig}sha1`],
  );
  assert.equal(textAt(root, "Signature/KeyInfo/X509Data/X509Certificate"), certificate.replace(/-.*-|\s/g, ""));
});

Deno.test("the NF-e example signs after infNFeSupl, with one certificate of a chain", async () => {
  const nfe = '<NFe xmlns="http://www.portalfiscal.inf.br/nfe"><infNFe Id="NFe1"/><infNFeSupl/></NFe>';
  const { root } = parse(await signNfe(nfe, privateKey, certificate + (await identity("P-256")).certificate));
  assert.deepEqual(root.children.map(({ name }) => name), ["infNFe", "infNFeSupl", "Signature"]);
  assert.equal(textAt(root, "Signature/KeyInfo"), certificateDer.toBase64());
});

Deno.test(
  "the XAdES example signs its time, and its certificate's digest, issuer and number",
  NEEDS_TOOLS,
  async () => {
    const signed = await runExample("xades.ts", FILES, "key.pem", "cert.pem");
    await expectSigned(signed, publicKey, ["Tea", "<xades:SigningTime>", "<xades:CertDigest>"], "SignedProperties");

    const [{ references: [invoice, { type, element }] }] = await verify(signed, { keys: [certificate] });
    assert.equal(type, "http://uri.etsi.org/01903#SignedProperties");
    assert.equal(textAt(element, "//DigestValue"), createHash("sha256").update(certificateDer).digest("base64"));
    assert.deepEqual([textAt(element, "//X509IssuerName"), textAt(element, "//X509SerialNumber")], ["CN=test", "1"]);
    assert.match(textAt(element, "//SigningTime"), /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\dZ$/);
    assert.equal(select(element, "//@ObjectReference")[0].textContent, `#${invoice.id}`);
  },
);

Deno.test("the key service's example sends only a digest, and checks the answer", NEEDS_TOOLS, async () => {
  const own = await identity("P-256");
  await using service = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
    const digest = await request.bytes();
    if (digest.length !== 32 || !request.url.endsWith("/sign")) return new Response("No", { status: 400 });

    let answer;
    await withFiles({ digest, key: own.privateKey }, (_, folder) => {
      outputOf(["openssl", "pkeyutl", "-sign", "-inkey", "key", "-in", "digest", "-out", "der"], folder);
      answer = readFileSync(`${folder}/der`);
    });
    return new Response(answer);
  });
  const url = `http://127.0.0.1:${service.addr.port}`;

  const files = { "cert.pem": own.certificate, "a.xml": "<a>Tea</a>" };
  await expectSigned(await runExample("key-service.ts", files, `${url}/sign`, "cert.pem", "a.xml"), own.publicKey, [
    "Tea",
  ]);

  const other = await identity("P-256", "other");
  await expectFailure(() => signByService("<a/>", `${url}/sign`, other.certificate), "signature", /certificate/);
  await assert.rejects(signByService("<a/>", url, own.certificate), /status 400/);
});
