import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { X509Certificate } from "node:crypto";
import { KeyError, readCertificate, sign } from "../../../dsig/mod.ts";
import { readNames } from "../../../keys/certificate.ts";
import { BIT_STRING, INTEGER, OBJECT_ID, readSequence, SEQUENCE, writeValue } from "../../../keys/der.ts";
import { formatNameForXml } from "../../../keys/distinguished-name.ts";
import { outputOf } from "../../../scripts/tools.ts";
import { NEEDS_TOOLS } from "../../examples/programs.ts";
import { withFiles } from "../../support/command.ts";
import { encode, latin1 } from "../../support/expect.ts";
import { certify, identity, pem } from "../../support/keys.ts";
import { HAS_JAVA, runJava } from "../java.ts";

const own = await identity("P-256");

const hex = (text: string) => Buffer.from(text, "hex");
const sequence = (...parts: Uint8Array[]) => writeValue(SEQUENCE, ...parts);
const utf8 = (text: string) => writeValue(0x0c, encode(text));
const printable = (text: string) => writeValue(0x13, encode(text));
const ia5 = (text: string) => writeValue(0x16, encode(text));
const attribute = (type: string, value: Uint8Array) => sequence(writeValue(OBJECT_ID, hex(type)), value);
const part = (...attributes: Uint8Array[]) => writeValue(0x31, ...attributes);
const one = (type: string, value: Uint8Array) => part(attribute(type, value));
const [CN, C, O, OU] = ["550403", "550406", "55040a", "55040b"];

function certificateOf(subject: Uint8Array[], serialNumber = "01", notAfter = "20510203040506Z") {
  const [, algorithm] = readSequence(own.certificateDer);
  const validity = sequence(writeValue(0x17, encode("991231235959Z")), writeValue(0x18, encode(notAfter)));
  const issuer = sequence(one(O, utf8("Issuer, Ltd")), ...subject);
  const fields = [algorithm.whole, issuer, validity, sequence(...subject), own.spki];
  return sequence(
    sequence(writeValue(INTEGER, hex(serialNumber)), ...fields),
    algorithm.whole,
    writeValue(BIT_STRING, new Uint8Array(65)),
  );
}

/** Java and OpenSSL write these alike. */
const COMMON = [
  [one(C, printable("BR")), one(O, utf8("Pão, Café & Filhos")), one(CN, utf8("日本 😀"))],
  [one(CN, utf8('a+b "c" <d>; e\\f')), one(OU, utf8("#1")), one(O, utf8(" spaced "))],
  [one("550407", utf8("")), one("550408", ia5("SP")), one("0992268993f22c640119", ia5("org"))],
  [one("0992268993f22c640101", utf8("uid")), one("2a0304", utf8("unknown")), one(CN, utf8("x"))],
  [one(`69${"83".repeat(18)}7f`, printable("UUID")), one("883701", utf8("é"))],
];

/** OpenSSL has more keywords, escapes less, and turns a multi-valued part around. */
const AS_JAVA = [
  [part(attribute(CN, utf8("a")), attribute(OU, utf8("bb")), attribute(O, utf8("ccc"))), one(C, printable("DE"))],
  [one("2a864886f70d010901", ia5("a@example.org")), one("550405", printable("42")), one("550461", utf8("VATES-1"))],
  [one("550409", utf8("Main St. #5")), one("550404", utf8("Smith")), one(CN, utf8("a=b"))],
  [one(CN, utf8("  a \r b \r")), one(O, utf8("a\0b\n\tc")), one(OU, utf8("   ")), one(OU, utf8("\\ "))],
  [one(CN, writeValue(0x1c, hex("00000061"))), one(O, writeValue(0x12, encode("12"))), one(OU, writeValue(0x1a, [97]))],
  [one(CN, writeValue(0x1b, encode("general"))), one(O, writeValue(0x14, encode("teletex")))],
];

/** Java 17 reads the bytes of a TeletexString and a BMPString as UTF-8. Newer Java agrees with OpenSSL. */
const AS_OPENSSL = [
  [one(CN, writeValue(0x14, latin1("Muñoz"))), one(O, writeValue(0x1e, Buffer.from("Żółć, €", "utf16le").swap16()))],
];

const SERIAL_NUMBERS = ["00", "7f", "0080", "010000000000000001", `00${"ff".repeat(20)}`, "ff", `80${"01".repeat(15)}`];

function certificatesOf(names: Uint8Array[][]) {
  const all = [...names.map((name) => certificateOf(name)), ...SERIAL_NUMBERS.map((n) => certificateOf(names[0], n))];
  return Object.fromEntries(all.map((der, i) => [`${i}.der`, der]));
}

Deno.test("readCertificate agrees with Java", { ignore: !HAS_JAVA }, () => {
  const files = certificatesOf([...COMMON, ...AS_JAVA]);
  return withFiles(files, (_, folder) => {
    const lines = runJava("dsig/ReadCertificates.java", Object.keys(files), folder);

    for (const [i, der] of Object.values(files).entries()) {
      const fields = lines[i].split(" ").map((field) => decodeURIComponent(field.replaceAll("+", " ")));
      const [subject, issuer, serialNumber, from, to] = fields;
      const expected = { der, subject, issuer, serialNumber, notBefore: new Date(from), notAfter: new Date(to) };
      assert.deepEqual(readCertificate(der), expected);
    }
  });
});

Deno.test("Java finds a certificate by the name that KeyInfo gets", { ignore: !HAS_JAVA }, () => {
  const odd = [[one(O, utf8("a\x01 ")), one(CN, printable("Muñoz")), one(OU, writeValue(0x1e, hex("00410042")))]];
  // X500Principal does not match even its own text for an ST that is an IA5String.
  const files = Object.fromEntries([...COMMON.toSpliced(2, 1), ...AS_OPENSSL, ...odd].flatMap((name, i) => {
    const der = certificateOf(name);
    return [[`${i}.der`, der], [`${i}.txt`, formatNameForXml(readNames(der).subject)]];
  }));
  return withFiles(files, (_, folder) => {
    assert.deepEqual(runJava("dsig/MatchNames.java", Object.keys(files), folder), Array(6).fill("true"));
  });
});

Deno.test("a name for KeyInfo departs from Java's text only where XML needs that", () => {
  const name = [one(O, utf8("a\x01 ")), one(OU, utf8("a\tb\x7f\\")), one(CN, utf8(" a "))];
  assert.equal(formatNameForXml(readNames(certificateOf(name)).subject), "CN=\\ a\\ ,OU=a\tb\x7f\\\\,O=a\\01\\20");
});

Deno.test("readCertificate agrees with OpenSSL", NEEDS_TOOLS, () => {
  const files = certificatesOf([...COMMON, ...AS_OPENSSL]);
  return withFiles(files, (_, folder) => {
    for (const [path, der] of Object.entries(files)) {
      const flags = "-inform der -noout -subject -issuer -serial -nameopt RFC2253,-esc_msb".split(" ");
      const lines = outputOf(["openssl", "x509", "-in", path, ...flags], folder).split("\n");
      const [subject, issuer, serial] = lines.map((line) =>
        line.replace(/^\w+=/, "").replace(/=#\w+/g, (found) => found.toLowerCase())
      );
      const magnitude = BigInt(`0x${serial.replace("-", "")}`);

      const read = readCertificate(der);
      assert.deepEqual([read.subject, read.issuer], [subject, issuer]);
      assert.equal(read.serialNumber, String(serial.startsWith("-") ? -magnitude : magnitude));
    }
  });
});

Deno.test("readCertificate takes every form of a certificate, and the first of a chain", () => {
  const { certificate, certificateDer, privateKey } = own;
  const forms = [
    certificateDer,
    certificateDer.slice().buffer,
    encode(certificate),
    certificate.replace(/-.*-/g, ""),
    new X509Certificate(certificate),
    privateKey + certificate + pem("CERTIFICATE", certificateOf(COMMON[0])),
  ];
  for (const form of forms) assert.deepEqual(readCertificate(form).der, certificateDer);
});

Deno.test("a certificate that cannot be read is a KeyError", async () => {
  const der = certificateOf(COMMON[0]);
  const unreadable = ["", "no certificate", own.publicKey, own.privateKey, own.spki, der.slice(0, -1)];
  for (const input of [...unreadable, own.publicJwk, own.pair.publicKey, certificateOf([], "01", "20510231000000Z")]) {
    assert.throws(() => readCertificate(input), KeyError);
  }
  for (const certificate of unreadable) await assert.rejects(sign("<a/>", { key: own.pkcs8, certificate }), KeyError);
  assert.throws(() => readCertificate(undefined as never), TypeError);

  for (let at = 0; at < der.length; at++) {
    try {
      readCertificate(der.with(at, der[at] ^ 0x81));
    } catch (error) {
      assert(error instanceof KeyError, `${at}: ${error}`);
    }
  }
});

Deno.test("a point off its curve, or the certificate of another key, is a KeyError in signing", async () => {
  const damaged = (der: Uint8Array) => der.with(-1, der.at(-1)! ^ 1);
  const [stranger, rsa] = await Promise.all([identity("P-256", "stranger"), identity("RSA")]);

  for (const certificate of [certify(damaged(own.spki)), stranger.certificate, rsa.certificate]) {
    for (const keyInfo of [undefined, { keyValue: true }]) {
      await assert.rejects(sign("<a/>", { key: own.pkcs8, certificate, keyInfo }), KeyError);
    }
  }
  await assert.rejects(sign("<a/>", { key: damaged(own.pkcs8), keyInfo: { keyValue: true } }), KeyError);
});
