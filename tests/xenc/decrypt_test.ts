import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createDecipheriv, createPrivateKey, randomBytes } from "node:crypto";
import {
  cipherData,
  DSIG,
  encryptedData,
  encryptedKey,
  type Encryption,
  forKey,
  wrap,
  XENC,
  XENC_11,
} from "../../fuzz/properties/saml/encryption.ts";
import { decrypt, type DecryptOptions, KeyError, type WrappedKey } from "../../xenc/mod.ts";
import { decode, encode, expectFailure, latin1 } from "../support/expect.ts";
import { identity } from "../support/keys.ts";

const [mine, other] = [await identity(), await identity("RSA", "other")];
const seal = (plaintext: string | Uint8Array, encryption: Partial<Encryption> = {}) =>
  encryptedData(plaintext, { ...forKey(mine.publicKey), ...encryption });
const open = async (xml: string | Uint8Array, options: DecryptOptions = {}) =>
  decode(await decrypt(xml, { ...options.decryptKey ? {} : { keys: [mine.privateKey] }, ...options }));
const secret = randomBytes(32);
const method = (algorithm: string, content = "") =>
  `<e:EncryptionMethod Algorithm="${algorithm}">${content}</e:EncryptionMethod>`;
const digest = (uri: string) => `<DigestMethod xmlns="${DSIG}" Algorithm="${uri}"/>`;
const mask = (name: string) => `<MGF xmlns="${XENC_11}" Algorithm="${XENC_11}mgf1${name}"/>`;
const withMethod = (markup: string, ciphertext: Uint8Array = new Uint8Array(256)) =>
  seal("<a/>", { secret, keyInfo: () => encryptedKey(ciphertext, { method: markup }) });

Deno.test("every cipher decrypts, with CBC's padding of every length", async () => {
  const keyInfo = (secret: Uint8Array) => encryptedKey(secret);
  const decryptKey = ({ ciphertext }: WrappedKey) => ciphertext;
  // Deno's node:crypto has no keys of 192 bits, so those are left to the comparison with xmlsec1.
  for (const cipher of ["aes128-gcm", "aes256-gcm", "aes128-cbc", "aes256-cbc"]) {
    for (let length = 0; length <= 17; length++) {
      const text = "x".repeat(length);
      const xml = `<r>${seal(text, { cipher, keyInfo, type: "Content" })}</r>`;
      assert.equal(await open(xml, { decryptKey, allow: ["cbc"] }), `<r>${text}</r>`);
    }
  }
});

Deno.test("a plaintext is read where it stands, and no other byte changes", async () => {
  const around = (one: string, two: string) => `<?xml version='1.0'?>\r\n<r xmlns:p='u:p' >${one}<!--c-->${two}</r >`;
  const inner = `<p:a>${seal("é<p:b/>", { type: "Content" })}</p:a>`;
  assert.equal(await open(around(seal(inner), seal("<c/>"))), around("<p:a>é<p:b/></p:a>", "<c/>"));
  assert.equal(await open(seal("<root/>")), "<root/>");
  assert.equal(await open(`<r>${seal(" <a/>\n")}</r>`), "<r> <a/>\n</r>");
  assert.equal(await open(`<r>${seal('<?xml version="1.0"?> a ', { type: "Content" })}</r>`), "<r> a </r>");
  assert.equal(await open(`<r>${seal('\uFEFF<?xml version="1.0" encoding="UTF-8"?>\n<a/>\n')}</r>`), "<r><a/></r>");
  assert.equal(
    await open(latin1(`<?xml version="1.0" encoding="ISO-8859-1"?><r>\xE9${seal("<a>€</a>")}</r>`)),
    '<?xml version="1.0" encoding="UTF-8"?><r>é<a>€</a></r>',
  );
});

Deno.test("the key is found inside, by a RetrievalMethod or beside, among those of other recipients", async () => {
  const key = encryptedKey(wrap(secret, mine.publicKey), { id: "k" });
  const strangers = encryptedKey(wrap(secret, other.publicKey)) +
    encryptedKey(secret, { method: method(`${XENC}rsa-1_5`) }) + encryptedKey(secret, { method: method("u:unknown") });
  const data = (keyInfo: string) => seal("<a/>", { secret, keyInfo: () => keyInfo });
  const retrieval = `<RetrievalMethod URI="#k" Type="${XENC}EncryptedKey"/>`;

  assert.equal(await open(data(strangers + key)), "<a/>");
  assert.equal(await open(`<r><b>${data(retrieval)}</b>${key}</r>`), `<r><b><a/></b>${key}</r>`);
  assert.equal(await open(`<r>${strangers}${data("")}${key}</r>`), `<r>${strangers}<a/>${key}</r>`);
  await expectFailure(() => open(`<r><b>${data(retrieval)}</b>${key}${key}</r>`), "selection", /"k" is ambiguous/);
  await expectFailure(() => open(`<r><b>${data("")}</b>${key}</r>`), "decryption", /has no EncryptedKey/);
  await expectFailure(() => open(data('<RetrievalMethod URI="key.xml"/>')), "policy", /nothing is fetched/);
  const transformed = data('<RetrievalMethod URI="#k"><Transforms/></RetrievalMethod>');
  await expectFailure(() => open(`<r>${transformed}${key}</r>`), "policy", /fetched or transformed/);
  assert.equal(await open(data(`<KeyName>k</KeyName>${key}`)), "<a/>");
});

Deno.test("an element of another namespace is not taken for one of XML Encryption", async () => {
  const key = encryptedKey(wrap(secret, mine.publicKey), { id: "k" });
  const foreign = key.replaceAll("e:EncryptedKey", "o:EncryptedKey").replace(" Id", ' xmlns:o="u:o"$&');
  const data = (keyInfo: string) => seal("<a/>", { secret, keyInfo: () => keyInfo });
  const documents = [
    data(foreign),
    data("") + foreign,
    `${data('<RetrievalMethod URI="#k"/>')}<b>${foreign}</b>`,
    `${data('<RetrievalMethod xmlns="u:o" URI="#k"/>')}<b>${key}</b>`,
  ];
  for (const xml of documents) await expectFailure(() => open(`<r>${xml}</r>`), "decryption", /has no EncryptedKey/);

  const sound = data(key).replace("</e:EncryptedData>", "<CipherData/>$&");
  assert.equal(await open(`<r><EncryptedData/>${sound}</r>`), "<r><EncryptedData/><a/></r>");
});

Deno.test("an EncryptedData within the markup of another goes with it", async () => {
  const inner = `<e:EncryptionProperties>${seal("<b/>", forKey(other.publicKey))}</e:EncryptionProperties>`;
  assert.equal(await open(seal("<a/>").replace("</e:EncryptedData>", `${inner}$&`)), "<a/>");
});

Deno.test("short content in CBC is never what another key makes of it", async () => {
  const decryptKey = ({ ciphertext }: WrappedKey) => ciphertext;
  const data = seal("1234", { cipher: "aes256-cbc", type: "Content", secret, keyInfo: () => "" });
  const withKeys = (...secrets: Uint8Array[]) =>
    open(`<r>${data}${secrets.map((one) => encryptedKey(one)).join("")}</r>`, { decryptKey, allow: ["cbc"] });

  // A key under which the one block is all padding gives an empty plaintext.
  const bytes = Buffer.from(/CipherValue>([^<]+)/.exec(data)![1], "base64");
  const keyWithCount = (count: number) => {
    while (true) {
      const key = randomBytes(32);
      const decipher = createDecipheriv("aes-256-cbc", key, bytes.subarray(0, 16)).setAutoPadding(false);
      if (decipher.update(bytes.subarray(16))[15] === count) return key;
    }
  };

  await expectFailure(() => withKeys(keyWithCount(16), secret), "decryption", /Decryption failed/);
  assert.match(await withKeys(keyWithCount(17), secret, secret), /^<r>1234</);
});

Deno.test("a private key may have any form, and be one of several", async () => {
  const oaep = (hash: string) =>
    crypto.subtle.importKey("pkcs8", mine.pkcs8, { name: "RSA-OAEP", hash }, false, ["decrypt"]);
  const forms = [
    mine.pkcs8,
    mine.privateJwk,
    mine.pair.privateKey,
    createPrivateKey(mine.privateKey),
    await oaep("SHA-1"),
  ];
  for (const key of forms) assert.equal(await open(seal("<a/>"), { keys: [other.privateKey, key] }), "<a/>");

  const tied = await oaep("SHA-256");
  assert.equal(await open(seal("<a/>"), { keys: [tied, mine.privateKey] }), "<a/>");
  await expectFailure(() => open(seal("<a/>"), { keys: [tied] }), "policy", /SHA-1, and each CryptoKey is tied/);

  const signing = await crypto.subtle.importKey("pkcs8", mine.pkcs8, mine.pair.privateKey.algorithm, false, ["sign"]);
  for (const key of ["junk", mine.certificate, (await identity("P-256")).privateKey, signing]) {
    await assert.rejects(open(seal("<a/>"), { keys: [key] }), KeyError);
  }
  await assert.rejects(open(seal("<a/>"), { keys: [(await identity("P-256")).privateKey] }), /only an RSA key/);
});

Deno.test("OAEP takes its digest, mask and label from the EncryptionMethod", async () => {
  const label = encode("label");
  const digests = { "SHA-256": `${XENC}sha256`, "SHA-384": `${XENC}sha384`, "SHA-512": `${XENC}sha512` };
  for (const [hash, uri] of Object.entries(digests)) {
    const key = await crypto.subtle.importKey("spki", mine.spki, { name: "RSA-OAEP", hash }, false, ["encrypt"]);
    const ciphertext = new Uint8Array(await crypto.subtle.encrypt({ name: "RSA-OAEP", label }, key, secret));
    const parameters = `<e:OAEPparams>${btoa("label")}</e:OAEPparams>${digest(uri)}${mask(`sha${hash.slice(4)}`)}`;
    assert.equal(await open(withMethod(method(`${XENC_11}rsa-oaep`, parameters), ciphertext)), "<a/>");
  }
  assert.equal(await open(withMethod(method(`${XENC_11}rsa-oaep`), wrap(secret, mine.publicKey))), "<a/>");
});

Deno.test("what WebCrypto lacks is refused by name, or goes to decryptKey", async () => {
  const cases = [
    [`${XENC}rsa-1_5`, "", /rsa-1_5.*decryptKey/, "", ""],
    [
      `${XENC}rsa-oaep-mgf1p`,
      digest(`${XENC}sha256`) + mask("sha256"),
      /SHA-256 and the mask SHA-1/,
      "SHA-256",
      "SHA-1",
    ],
    [`${XENC_11}rsa-oaep`, mask("sha224"), /digest SHA-1 and the mask SHA-224/, "SHA-1", "SHA-224"],
  ] as const;
  for (const [algorithm, parameters, message, digest, mask] of cases) {
    const xml = withMethod(method(algorithm, parameters), Uint8Array.of(7));
    await expectFailure(() => open(xml), "policy", message);

    const asked: WrappedKey[] = [];
    assert.equal(await open(xml, { decryptKey: (wrapped) => (asked.push(wrapped), secret) }), "<a/>");
    assert.deepEqual(asked, [{ algorithm, digest, mask, label: new Uint8Array(), ciphertext: Uint8Array.of(7) }]);
  }
});

Deno.test("a fault that anyone can see is named, and no key is used", async () => {
  const sound = seal("<a/>");
  const cases: [string, string, RegExp][] = [
    [sound.replace(`${XENC_11}aes256-gcm`, `${XENC}tripledes-cbc`), "policy", /Triple DES/],
    [seal("<a/>", { cipher: "aes128-cbc" }), "policy", /AES-CBC.*allow has "cbc"/],
    [withMethod(method(`${XENC_11}rsa-oaep`, digest("u:md5"))), "policy", /DigestMethod "u:md5" is not supported/],
    [withMethod("<e:EncryptionMethod/>"), "decryption", /has no Algorithm/],
    [withMethod(method(`${XENC}kw-aes128`)), "policy", /kw-aes128" is not supported/],
    [
      sound.replace(/<e:CipherValue>[^<]*<\/e:CipherValue>(?!.*Value)/, '<e:CipherReference URI="a"/>'),
      "policy",
      /CipherRef/,
    ],
    [sound.replace(/<e:CipherValue>(?!.*<e:CipherValue>)/, "$&!"), "decryption", /not valid base64/],
    [sound.replace(/<e:EncryptionMethod[^>]*>/, ""), "decryption", /has no EncryptionMethod/],
    [sound.replace(/<\/e:EncryptedData>/, `${cipherData(secret)}$&`), "decryption", /more than one CipherData/],
  ];
  let uses = 0;
  const decryptKey = () => (uses++, secret);
  for (const [data, code, message] of cases) {
    await expectFailure(() => open(`<r>${sound}${data}</r>`, { decryptKey }), code, message);
  }
  await expectFailure(() => open("<a/>", { decryptKey }), "decryption", /nothing to decrypt/);
  await expectFailure(() => open(`<!DOCTYPE r><r>${sound}</r>`, { decryptKey }), "policy", /allow has "doctype"/);
  assert.equal(uses, 0);
  assert.equal(await open(`<!DOCTYPE r><r>${sound}</r>`, { allow: ["doctype"] }), "<!DOCTYPE r><r><a/></r>");
});

Deno.test("a weak key needs its allowance", async () => {
  const weak = await identity("RSA-1024");
  const xml = seal("<a/>", forKey(weak.publicKey));
  await expectFailure(() => open(xml, { keys: [weak.privateKey] }), "policy", /1024 bits/);
  assert.equal(await open(xml, { keys: [weak.privateKey], allow: ["weak-keys"] }), "<a/>");
});

Deno.test("once a key has been used, every failure is the same", async () => {
  const cbc = { cipher: "aes128-cbc" };
  const content = { type: "Content" } as const;
  const flip = (at: number, mask: number) => (bytes: Uint8Array) =>
    void (bytes[(at + bytes.length) % bytes.length] ^= mask);
  const parts = [
    seal("<a/>", forKey(other.publicKey)),
    seal("<a/>", { damage: flip(-1, 1) }),
    seal("<a/>", { damage: (bytes) => bytes.subarray(0, 20) }),
    seal("<a/>", { ...cbc, ...content, damage: flip(15, 12) }),
    seal(`<a/>${" ".repeat(16)}`, { ...cbc, ...content, damage: flip(31, 12 ^ 28) }),
    seal(`<a/>${" ".repeat(32)}`, { ...cbc, ...content, damage: flip(47, 12 ^ 17) }),
    seal("<a/>", { ...cbc, damage: (bytes) => bytes.subarray(1) }),
    seal("<a/>", { ...cbc, secret }).replace("aes256", "aes128"),
    ...["<a>", "<a/><b/>", "<a/>text", "", "<p:a/>", "<a>&e;</a>", "<!DOCTYPE a><a/>"].map((text) => seal(text)),
    seal(latin1("<a>\xFF</a>")),
    seal("</b><b>", content),
    seal("</plaintext><plaintext>", content),
    seal("<!--", content) + seal("-->", content),
    seal("<a>", content) + seal("</a>", content),
    seal("<a>".repeat(9) + "</a>".repeat(9)),
    seal(seal("<a/>").replace("aes256-gcm", "unknown")),
  ];
  const failures = new Set<string>();
  const note = (error: Error) => failures.add(JSON.stringify([error, error.message, error.cause]));
  for (const part of parts) {
    await open(`<r><b>${part}</b></r>`, { allow: ["cbc"], limits: { depth: 10 } }).then(assert.fail, note);
  }
  await open(seal("<a/>", { secret }), { decryptKey: () => secret.length as never }).then(assert.fail, note);
  await open(seal("text", content)).then(assert.fail, note);
  await open(seal("<a/>"), { decryptKey: () => Promise.reject(new Error("bad padding")) }).then(assert.fail, note);

  assert.equal(failures.size, 1, [...failures].join("\n"));
  const [[members, message, cause]] = [...failures].map((failure) => JSON.parse(failure));
  assert.deepEqual([members, cause], [{ name: "XmlError", code: "decryption" }, null]);
  assert.match(message, /^Decryption failed/);
});

Deno.test("private-key operations are bounded, and a shared key is decrypted once", async () => {
  let uses = 0;
  const decryptKey = () => (uses++, secret);
  const key = encryptedKey(secret);
  const data = seal("<a/>", { secret, keyInfo: () => "" });

  await expectFailure(() => open(`<r>${key.repeat(65)}${data}</r>`, { decryptKey }), "limit", /encryptedKeys/);
  assert.equal(uses, 0);
  await open(`<r>${key.repeat(65)}${data}</r>`, { decryptKey, limits: { encryptedKeys: 65 } });
  await open(`<r>${key}${data.repeat(100)}</r>`, { decryptKey });
  assert.equal(uses, 2);
  for (const encryption of [{ type: "Content" }, { cipher: "aes256-cbc" }] as const) {
    const xml = seal("<a/>", { ...encryption, secret, keyInfo: () => key + key });
    await open(xml, { decryptKey, allow: ["cbc"] });
  }
  assert.equal(uses, 4);

  const keys = [other.privateKey, mine.privateKey];
  await expectFailure(() => open(seal("<a/>"), { keys, limits: { encryptedKeys: 1 } }), "limit", /encryptedKeys/);
  const wide = `<r xmlns:p="u:${"p".repeat(200_000)}">${key}${data.repeat(500)}</r>`;
  await expectFailure(() => open(wide, { decryptKey }), "limit", /context of encrypted data/);

  const declarations = Array.from({ length: 1000 }, (_, i) => ` xmlns:p${i}="u:p"`).join("");
  for (
    const many of [`<r${declarations}>${key}${data.repeat(100)}</r>`, `<r>${key.repeat(64)}${data.repeat(200)}</r>`]
  ) {
    await expectFailure(() => open(many, { decryptKey }), "limit", /context of encrypted data/);
  }
  await open(`<r>${(key + data).repeat(64)}</r>`, { decryptKey });

  const level = `<a${declarations.split(" ", 11).join(" ")}>`;
  const named = `<b>${seal("<a/>", { secret, keyInfo: () => '<RetrievalMethod URI="#k"/>' })}</b>`;
  const deep = level.repeat(1000) + encryptedKey(secret, { id: "k" }) + named.repeat(500) + "</a>".repeat(1000);
  const limits = { amplification: 10, amplificationThreshold: 3_000_000 };
  await expectFailure(() => open(deep, { decryptKey, limits }), "limit", /context of encrypted data/);
});

Deno.test("wrong options are TypeErrors that hold no key", async () => {
  const wrong = [{}, { keys: [] }, { keys: mine.privateKey }, { keys: [mine.privateKey], decryptKey: () => secret }];
  for (const options of [...wrong, { keys: [mine.privateKey], allow: "no cbc" }]) {
    await assert.rejects(
      decrypt(seal("<a/>"), options as DecryptOptions),
      (error: Error) => error instanceof TypeError && !error.message.includes("BEGIN"),
    );
  }
});
