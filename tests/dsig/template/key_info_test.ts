import assert from "node:assert/strict";
import { createHash, createPrivateKey, sign as nodeSign } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { sign, signTemplate, type TemplateOptions, verify } from "../../../dsig/mod.ts";
import { parse } from "../../../mod.ts";
import { inTemporaryFolder, outputOf } from "../../../scripts/tools.ts";
import { evaluate } from "../../../xpath/mod.ts";
import { NEEDS_TOOLS, xmlsecVerify } from "../../examples/programs.ts";
import { decode, latin1 } from "../../support/expect.ts";
import { certify, identity, pem } from "../../support/keys.ts";
import { DSIG, ENVELOPED, hmacKey, reference, signature } from "../../support/templates.ts";
import { HAS_JARS, runJava } from "../java.ts";

const MORE = "http://www.w3.org/2001/04/xmldsig-more#";
const DSIG_11 = "http://www.w3.org/2009/xmldsig11#";
const METHODS = { rsa: `${MORE}rsa-sha256`, ec: `${MORE}ecdsa-sha256`, dsa: `${DSIG_11}dsa-sha256` };

const inData = (children: string) => `<X509Data>${children}</X509Data>`;
const CHAIN = "<X509Data/>";
const SUBJECT = inData("<X509SubjectName/>");
const ISSUER_SERIAL = inData("<X509IssuerSerial/>");
const SKI = inData("<X509SKI/>");
const DIGEST = inData(`<X509Digest xmlns="${DSIG_11}" Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>`);
const KEY_VALUE = "<KeyValue/>";
const ENCODED = `<DEREncodedKeyValue xmlns="${DSIG_11}"/>`;

function template(keyInfo: string, method = METHODS.ec) {
  const after = `<KeyInfo Id="k">${keyInfo}</KeyInfo>`;
  return `<r>x${signature(reference("", ENVELOPED), { method, after, template: true })}</r>`;
}

async function filled(keyInfo: string, options: TemplateOptions, method?: string) {
  return /<KeyInfo Id="k">(.*)<\/KeyInfo>/s.exec(decode(await signTemplate(template(keyInfo, method), options)))![1];
}

/** OpenSSL makes a CA, and a certificate from it for each type of key. */
function issueCertificates(folder: string) {
  const openssl = (line: string, ...rest: string[]) => outputOf(["openssl", ...line.split(" "), ...rest], folder);
  const onCurve = "ec -pkeyopt ec_paramgen_curve:P-256";
  // xmlsec1 1.2 finds no name that has an accent or a value in hexadecimal. Those go to the key on a curve.
  const name = (owner: string) =>
    `/C=BR/O=Tea, Cake & <Sons>/CN=${owner}${owner === "ec" ? "/OU=Pão/emailAddress=a@example.org" : ""}`;

  openssl(`req -x509 -newkey ${onCurve} -nodes -utf8 -keyout ca.key -out ca.pem -subj`, name("ca"));
  openssl("genpkey -genparam -algorithm DSA -pkeyopt pbits:2048 -pkeyopt qbits:256 -out dsa.parameters");
  for (
    const [i, [type, key]] of Object.entries({ rsa: "rsa:2048", ec: onCurve, dsa: "dsa:dsa.parameters" }).entries()
  ) {
    const issued =
      `-CA ca.pem -CAkey ca.key -set_serial 0x9${i}23456789abcdef0123 -keyout ${type}.key -out ${type}.pem`;
    openssl(`req -x509 -newkey ${key} -nodes -utf8 ${issued} -subj`, name(type));
  }
}

Deno.test(
  "xmlsec1 and Java find the key by what is filled in",
  { ignore: NEEDS_TOOLS.ignore || !HAS_JARS },
  () =>
    inTemporaryFolder(async (folder) => {
      issueCertificates(folder);
      const read = (name: string) => readFileSync(`${folder}/${name}`, "utf8");
      writeFileSync(`${folder}/known.pem`, ["ca", "dsa", "ec", "rsa"].map((name) => read(`${name}.pem`)).join(""));
      writeFileSync(`${folder}/none.pem`, read("ca.pem"));

      const forJava: string[] = [];
      for (const [type, algorithm] of Object.entries(METHODS)) {
        const [key, own, ca] = [`${type}.key`, `${type}.pem`, "ca.pem"].map(read);
        const byOpenssl = (data: Uint8Array) => {
          writeFileSync(`${folder}/data`, data);
          outputOf(["openssl", "dgst", "-sha256", "-sign", `${type}.key`, "-out", "value", "data"], folder);
          return readFileSync(`${folder}/value`);
        };
        const signing = type === "dsa" ? { signer: { algorithm, sign: byOpenssl } } : { key };

        for (
          const keyInfo of [KEY_VALUE, ENCODED, ...type === "dsa" ? [] : [CHAIN, SUBJECT, ISSUER_SERIAL, SKI, DIGEST]]
        ) {
          const signed = await signTemplate(template(keyInfo, algorithm), { ...signing, certificate: own + ca });
          const isWhole = [KEY_VALUE, ENCODED, CHAIN].includes(keyInfo);
          const path = `${forJava.length}.xml`;
          writeFileSync(`${folder}/${path}`, signed);
          forJava.push(isWhole ? "none.pem" : "known.pem", path);

          // xmlsec1 1.2 passes over the elements of XML Signature 1.1, and then needs to be given the key.
          const needsKey = keyInfo.includes(DSIG_11) || (type === "ec" && [KEY_VALUE, SUBJECT].includes(keyInfo));
          const known = isWhole ? [] : ["--untrusted-pem", "own"];
          await xmlsecVerify(
            signed,
            { ca, own },
            ...needsKey ? ["--pubkey-cert-pem", "own"] : ["--trusted-pem", "ca", ...known],
          );
        }
      }
      assert.deepEqual(runJava("dsig/FindKeys.java", forJava, folder), Array(16).fill("true"));
    }),
);

Deno.test("X509Data takes the whole chain, and each X509Certificate one of it", async () => {
  const [own, other] = await Promise.all([identity("P-256"), identity("P-256", "stranger")]);
  const options = { key: own.privateKey, certificate: own.certificate + other.certificate };
  const [first, second] = [own, other].map(({ certificateDer }) =>
    `<X509Certificate>${certificateDer.toBase64()}</X509Certificate>`
  );

  assert.equal(await filled(CHAIN, options), inData(first + second));
  assert.equal(await filled(inData("<X509Certificate/>"), options), inData(first));
  assert.equal(await filled(inData("<X509Certificate/>").repeat(2), options), inData(first) + inData(second));
  assert.equal(
    await filled(`<d:X509Data xmlns:d="${DSIG}" xmlns="u:x"> </d:X509Data>`, options),
    `<d:X509Data xmlns:d="${DSIG}" xmlns="u:x">${(first + second).replaceAll("X509", "d:X509")} </d:X509Data>`,
  );
});

Deno.test("the public key comes from a private key too, and fills inner elements that are there", async () => {
  for (const [kind, method] of [["RSA", METHODS.rsa], ["P-384", METHODS.ec]] as const) {
    const { privateKey: key, spki } = await identity(kind);
    assert.equal(
      await filled(ENCODED, { key }, method),
      ENCODED.replace("/>", `>${spki.toBase64()}</DEREncodedKeyValue>`),
    );
  }

  const { privateKey: key, publicJwk } = await identity("RSA");
  const modulus = Uint8Array.fromBase64(publicJwk.n!, { alphabet: "base64url" }).toBase64();
  const numbers = ["", "<Modulus/><Exponent></Exponent>", "<Modulus/><Exponent>AQAB</Exponent>"];
  for (const inner of ["", ...numbers.map((each) => `<RSAKeyValue>${each}</RSAKeyValue>`)]) {
    assert.equal(
      await filled(`<KeyValue>${inner}</KeyValue>`, { key }, METHODS.rsa),
      `<KeyValue><RSAKeyValue><Modulus>${modulus}</Modulus><Exponent>AQAB</Exponent></RSAKeyValue></KeyValue>`,
    );
  }
});

Deno.test("a point is filled in only beside the name of its own curve", async () => {
  const { privateKey: key, spki } = await identity("P-256");
  const onCurve = (curve: string, point = "") =>
    `<KeyValue><ECKeyValue xmlns="${DSIG_11}"><NamedCurve${curve}/><PublicKey>${point}</PublicKey></ECKeyValue></KeyValue>`;

  const own = ' URI="urn:oid:1.2.840.10045.3.1.7"';
  assert.equal(await filled(onCurve(own), { key }), onCurve(own, spki.slice(-65).toBase64()));
  for (const other of ["", ' URI="urn:oid:1.3.132.0.34"']) {
    assert.equal(await filled(onCurve(other), { key }), onCurve(other));
  }
});

Deno.test("what is written, what is another's and what cannot be filled all stay as they are", async () => {
  const { privateKey: key, certificate } = await identity("P-256");
  const recipient =
    `<e:EncryptedKey xmlns:e="http://www.w3.org/2001/04/xmlenc#"><KeyInfo>${CHAIN}</KeyInfo></e:EncryptedKey>`;
  const untouched = [
    inData("<X509SubjectName>CN=given</X509SubjectName>"),
    "<KeyValue><RSAKeyValue/></KeyValue><KeyName/>",
    DIGEST.replace("sha256", "md5"),
    recipient,
    SKI,
  ];
  for (const keyInfo of untouched) assert.equal(await filled(keyInfo, { key, certificate }), keyInfo);

  const all = [CHAIN, SUBJECT, ISSUER_SERIAL, SKI, DIGEST, KEY_VALUE, ENCODED].join("");
  const signer = { algorithm: METHODS.ec, sign: (data: Uint8Array) => nodeSign("sha256", data, createPrivateKey(key)) };
  assert.equal(await filled(all, { signer }), all);
  assert.equal(await filled(all, { hmacKey }, `${MORE}hmac-sha256`), all);
});

Deno.test("a name stays text in any encoding, and is filled in before KeyInfo is digested", async () => {
  const { privateKey: key, spki } = await identity("P-256");
  const der = certify(spki, "</a>&é€\x01 ");
  const keyInfo = inData("<X509SubjectName/><X509IssuerSerial><X509IssuerName/><X509SerialNumber/></X509IssuerSerial>");
  const source = `<?xml version="1.0" encoding="ISO-8859-1"?>${
    template(keyInfo + DIGEST).replace('URI=""', 'URI="#k"')
  }`;

  const signed = await signTemplate(latin1(source.replace(/<Transforms>.*<\/Transforms>/, "")), {
    key,
    certificate: der,
  });
  const [{ references: [{ element }] }] = await verify(signed, { keys: [der] });
  const name = "CN=\\</a\\>&é€\\01\\20";
  assert.equal(element!.textContent, `${name}${name}1${createHash("sha256").update(der).digest("base64")}`);
});

Deno.test("sign fills the content of KeyInfo too, also in a SecurityTokenReference", async () => {
  const { privateKey: key, spki } = await identity("P-256");
  const wsse = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss-wssecurity-secext-1.0.xsd";
  const content = `<w:SecurityTokenReference xmlns:w="${wsse}">${
    ISSUER_SERIAL.replaceAll("X509", "ds:X509")
  }</w:SecurityTokenReference>`;

  const signed = await sign("<a/>", {
    key,
    certificate: pem("CERTIFICATE", certify(spki, "own")),
    keyInfo: { content },
  });
  assert.equal(evaluate(parse(signed), "string(//ds:X509IssuerName)", { namespaces: { ds: DSIG } }), "CN=own");
});
