// `decrypt` gives back what xmlsec1 and Santuario have encrypted.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { canonicalizeToString } from "../../mod.ts";
import { isInstalled, needs, outputOf, projectFile } from "../../scripts/tools.ts";
import { decrypt, type DecryptOptions } from "../../xenc/mod.ts";
import { withFiles } from "../support/command.ts";
import { decode } from "../support/expect.ts";
import { identity } from "../support/keys.ts";

const XENC = "http://www.w3.org/2001/04/xmlenc#";
const XENC11 = "http://www.w3.org/2009/xmlenc11#";
const DSIG = "http://www.w3.org/2000/09/xmldsig#";
const DIGESTS = {
  sha1: `${DSIG}sha1`,
  sha256: `${XENC}sha256`,
  sha384: "http://www.w3.org/2001/04/xmldsig-more#sha384",
  sha512: `${XENC}sha512`,
};

const CIPHERS = [128, 192, 256].flatMap((bits) => [`${XENC}aes${bits}-cbc`, `${XENC11}aes${bits}-gcm`]);
const PLACES = ["KeyInfo", "second recipient", "RetrievalMethod", "sibling"];

const MGF1P = { transport: `${XENC}rsa-oaep-mgf1p`, digest: "", mask: "", label: "" };
const OAEP = { ...MGF1P, transport: `${XENC11}rsa-oaep` };
const RSA_1_5 = { ...MGF1P, transport: `${XENC}rsa-1_5` };
const OLD_TRANSPORTS = [MGF1P, { ...MGF1P, digest: DIGESTS.sha1, label: "a label" }];
const NEW_TRANSPORTS = [
  OAEP,
  ...Object.entries(DIGESTS).map(([name, digest]) => ({ ...OAEP, digest, mask: `${XENC11}mgf1${name}` })),
  { ...OAEP, digest: DIGESTS.sha256, mask: `${XENC11}mgf1sha256`, label: "a label" },
];

const USUAL = { cipher: `${XENC11}aes256-gcm`, type: "Element", place: "KeyInfo", ...MGF1P };
type Case = typeof USUAL;

// The secret leans on declarations of its parent.
const PLAIN =
  '<r xmlns="urn:r" xmlns:p="urn:p"><p:secret p:a="1&#10;">é😀 &amp; <b/><!--c--> end</p:secret><open/></r>';

const service = await identity("RSA", "service");
const FILES = {
  "plain.xml": PLAIN,
  "key.pem": service.privateKey,
  "service.pem": service.certificate,
  "other.pem": (await identity("RSA", "other")).certificate,
};

/** Every cipher meets every transport and every place, and the two Types take turns. */
function casesFor(transports: typeof MGF1P[]): Case[] {
  const keys = [...transports, ...PLACES.map((place) => ({ place }))];
  return CIPHERS.flatMap((cipher, row) =>
    keys.map((key, column) => ({ ...USUAL, cipher, ...key, type: (row + column) % 2 ? "Content" : "Element" }))
  );
}

async function expectPlain(xml: string, one: Case, options: DecryptOptions = { keys: [service.privateKey] }) {
  for (const uri of [one.cipher, one.transport, one.digest, one.mask, XENC + one.type]) assert(xml.includes(uri), uri);
  assert.equal(xml.includes("OAEPparams"), one.label !== "");

  const plain = decode(await decrypt(xml, { ...options, allow: one.cipher.endsWith("cbc") ? ["cbc"] : [] }));
  // An EncryptedKey outside the EncryptedData stays in the document.
  const withoutKey = plain.replace(/<(\w+:|)EncryptedKey[^]*<\/\1EncryptedKey>/, "");
  assert.equal(
    canonicalizeToString(withoutKey, { comments: true }),
    canonicalizeToString(PLAIN, { comments: true }),
    JSON.stringify(one),
  );
}

/** What WebCrypto lacks is refused by name, and openssl does it as a `decryptKey`. */
async function expectOnlyByOpenssl(xml: string, one: Case, folder: string) {
  const isOaep = one.transport !== RSA_1_5.transport;
  await assert.rejects(decrypt(xml, { keys: [service.privateKey] }), isOaep ? /decryptKey/ : /rsa-1_5/);

  await expectPlain(xml, one, {
    decryptKey({ digest, mask, ciphertext }) {
      const hashIn = (name: string) => /sha-?\d+$/i.exec(name)![0].replace("-", "");
      const settings = isOaep
        ? ["rsa_padding_mode:oaep", `rsa_oaep_md:${hashIn(digest)}`, `rsa_mgf1_md:${hashIn(mask)}`]
        : ["rsa_padding_mode:pkcs1"];
      const args = ["pkeyutl", "-decrypt", "-inkey", "key.pem", ...settings.flatMap((one) => ["-pkeyopt", one])];
      return execFileSync("openssl", args, { cwd: folder, input: ciphertext });
    },
  });
}

function byXmlsec(one: Case, folder: string): string {
  const parameters = (one.label && `<OAEPparams>${btoa(one.label)}</OAEPparams>`) +
    (one.digest && `<DigestMethod xmlns="${DSIG}" Algorithm="${one.digest}"/>`);
  const recipients = one.place === "second recipient" ? ["other", "service"] : ["service"];
  const keys = recipients.map((name) =>
    `<EncryptedKey xmlns="${XENC}" Id="${name}">
      <EncryptionMethod Algorithm="${one.transport}">${parameters}</EncryptionMethod>
      <KeyInfo xmlns="${DSIG}"><KeyName>${name}</KeyName></KeyInfo>
      <CipherData><CipherValue/></CipherData>
    </EncryptedKey>`
  );
  writeFileSync(
    `${folder}/template.xml`,
    `<EncryptedData xmlns="${XENC}" Type="${XENC}${one.type}">
      <EncryptionMethod Algorithm="${one.cipher}"/>
      <KeyInfo xmlns="${DSIG}">${keys.join("")}</KeyInfo>
      <CipherData><CipherValue/></CipherData>
    </EncryptedData>`,
  );

  const xml = outputOf([
    ...["xmlsec1", "--encrypt", "--session-key", `aes-${/aes(\d+)/.exec(one.cipher)![1]}`],
    ...recipients.flatMap((name) => [`--pubkey-cert-pem:${name}`, `${name}.pem`]),
    ...["--xml-data", "plain.xml", "--node-name", "urn:p:secret", "template.xml"],
  ], folder);
  return one.place === "RetrievalMethod" || one.place === "sibling" ? withKeyOutside(xml, one.place) : xml;
}

/** xmlsec1 writes a key only into KeyInfo. */
function withKeyOutside(xml: string, place: string): string {
  const [keyInfo, key] = /<KeyInfo[^>]*>(<EncryptedKey[^]*<\/EncryptedKey>)<\/KeyInfo>/.exec(xml)!;
  const pointer = `<KeyInfo xmlns="${DSIG}"><RetrievalMethod URI="#service" Type="${XENC}EncryptedKey"/></KeyInfo>`;
  return xml.replace(keyInfo, place === "sibling" ? "" : pointer).replace("</EncryptedData>", `$&${key}`);
}

Deno.test(
  "what xmlsec1 encrypts is decrypted",
  needs({ xmlsec1: isInstalled("xmlsec1") }),
  () =>
    withFiles(FILES, async (_, folder) => {
      for (const one of casesFor(OLD_TRANSPORTS)) await expectPlain(byXmlsec(one, folder), one);

      const old = { ...USUAL, ...RSA_1_5 };
      await expectOnlyByOpenssl(byXmlsec(old, folder), old, folder);
    }),
);

const JARS = ["xmlsec", "slf4j-api", "slf4j-nop", "commons-codec"].map((name) => `/usr/share/java/${name}.jar`);
const NEEDS_SANTUARIO = needs({ "javac": isInstalled("javac"), "libxml-security-java": JARS.every(existsSync) });

Deno.test("what Santuario encrypts is decrypted", NEEDS_SANTUARIO, () => {
  const usual = casesFor([...OLD_TRANSPORTS, ...NEW_TRANSPORTS]);
  const beyondWebCrypto = [
    RSA_1_5,
    { ...MGF1P, digest: DIGESTS.sha256 },
    { ...OAEP, digest: DIGESTS.sha256, mask: `${XENC11}mgf1sha1` },
    { ...OAEP, digest: DIGESTS.sha1, mask: `${XENC11}mgf1sha512` },
  ].map((transport) => ({ ...USUAL, ...transport }));
  const tripleDes = { ...USUAL, cipher: `${XENC}tripledes-cbc` };

  const cases = [...usual, ...beyondWebCrypto, tripleDes];
  const lines = cases.map((one) => [one.cipher, one.type, one.place, one.transport, one.digest, one.mask, one.label]);
  return withFiles({ ...FILES, "cases.txt": lines.join("\n") }, async (_, folder) => {
    outputOf(["java", "-cp", JARS.join(":"), projectFile("tests/xenc/Encrypt.java")], folder);
    const encrypted = (one: Case) => readFileSync(`${folder}/${cases.indexOf(one)}.xml`, "utf8");

    for (const one of usual) await expectPlain(encrypted(one), one);
    for (const one of beyondWebCrypto) await expectOnlyByOpenssl(encrypted(one), one, folder);
    await assert.rejects(decrypt(encrypted(tripleDes), { keys: [service.privateKey], allow: ["cbc"] }), /triple ?des/i);
  });
});
