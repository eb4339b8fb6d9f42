import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { createHash, createPrivateKey, generateKeyPairSync, verify as nodeVerify } from "node:crypto";
import { readFileSync } from "node:fs";
import { verify } from "../../dsig/mod.ts";
import { canonicalize } from "../../mod.ts";
import { projectFile } from "../../scripts/tools.ts";
import { type Run, withFiles } from "../support/command.ts";
import { decode } from "../support/expect.ts";
import { certify, identity } from "../support/keys.ts";

const TEMPLATE = readFileSync(projectFile("samples/template.xml"), "utf8");

async function withKey(
  files: Record<string, string | Uint8Array>,
  test: (sign: (line: string) => string, run: Run) => unknown,
) {
  const { privateKey, certificate } = await identity("P-256");
  await withFiles({ "key.pem": privateKey, "cert.pem": certificate, ...files }, (run) =>
    test((line) => {
      const { status, stdout, stderr } = run(["sign", "--key", "key.pem", ...line.split(" ")]);
      assert.deepEqual([status, stderr], [0, ""]);
      return stdout;
    }, run));
}

async function covered(xml: string, options = {}) {
  const [{ references }] = await verify(xml, { keys: [(await identity("P-256")).publicKey], ...options });
  return references.map(({ bytes }) => decode(bytes));
}

Deno.test("flags shape the Signature", () =>
  withKey({
    "a.xml": "<r xmlns:p='u:p'><a Ref='a'>1<p:b/><c/></a></r>",
    "o.xml": "<n/>",
    "k.xml": "<KeyName>k</KeyName>",
  }, async (sign) => {
    const xml = sign(
      "--prefix= --signature-id s --key-value --key-info k.xml --key-info-id k --id-attribute Ref --allow xpath " +
        "--ns q=u:p --omitted-uri c --object o.xml --object-id o --object-mime-type text/xml " +
        "--reference #a --transform subtract=//q:b --transform subtract=//c --transform exc-c14n=p --reference-id r " +
        "--reference #o --reference-type urn:t --reference - --transform exc-c14n a.xml",
    );
    assert.match(xml, /<Signature [^>]*Id="s".*Id="r".*Type="urn:t".*<KeyInfo Id="k">.*ECKeyValue.*<KeyName>k</);
    assert.deepEqual(
      await covered(xml, { allow: ["xpath"], idAttributes: [{ localName: "Ref" }], omittedUri: { localName: "c" } }),
      [
        '<a xmlns:p="u:p" Ref="a">1</a>',
        '<Object xmlns="http://www.w3.org/2000/09/xmldsig#" xmlns:p="u:p" Id="o" MimeType="text/xml"><n xmlns=""></n></Object>',
        "<c></c>",
      ],
    );
  }));

Deno.test("a signature may be enveloping, detached or a template", () => {
  const latin1 = Buffer.from("<?xml version='1.0' encoding='ISO-8859-1'?><a>\xe9</a>", "latin1");
  return withKey({ "a.xml": latin1, "a b.txt": "text", "t.xml": TEMPLATE }, async (sign, run) => {
    assert.match((await covered(sign("--enveloping a.xml")))[0], /^<ds:Object .*Id="object"><a>é<\/a><\/ds:Object>$/);

    const detached = run(["sign", "--key", "key.pem", "--detached", "a b.txt"]).stdout;
    assert(detached.includes(createHash("sha256").update("text").digest("base64")));
    assert.equal(run(["verify", "--key", "cert.pem", "--resource", "a%20b.txt=a b.txt"], detached).status, 0);

    const filled = sign("--certificate cert.pem --template t.xml");
    assert.match(filled, /<X509Certificate>MI/);
    assert.match((await covered(filled))[0], /12\.10/);
  });
});

Deno.test("--enveloping takes any prolog, and leaves the file's elements in no namespace", () =>
  withKey({ "a.xml": "<!--c-->\n<?p?><!DOCTYPE Manifest [<!ENTITY e 'é'>]><Manifest>&e;</Manifest>" }, async (sign) => {
    const [form] = await covered(sign("--prefix= --enveloping a.xml"));
    assert.match(form, /Id="object">\n<\?p\?>\n<Manifest xmlns="">é<\/Manifest><\/Object>$/);
  }));

Deno.test("--signature chooses what is filled, and what stays empty gets a warning", () => {
  const [unsigned] = /<Signature .*<\/Signature>/s.exec(TEMPLATE)!;
  const files = { "t.xml": `<r><a Id="a"/>${unsigned.replace('URI=""', 'URI="#a"').repeat(2)}</r>` };
  return withKey(files, async (sign, run) => {
    const second = sign("--certificate cert.pem --template --signature 2 t.xml");
    assert.match(second, /<SignatureValue\/>.*<X509Certificate\/>.*<SignatureValue>.*<X509Certificate>MI/s);
    assert.deepEqual(await covered(second, { signatures: (_, index) => index === 1 }), ['<a Id="a"></a>']);

    const { status, stderr } = run("sign --key key.pem --template t.xml".split(" "));
    assert.equal(status, 0);
    assert.match(stderr, /^t\.xml: warning: X509Certificate stays empty.*--certificate\n$/);
  });
});

Deno.test("what stays empty of --key-info gets a warning too, and so does an X509CRL", () => {
  const files = { "a.xml": "<a/>", "k.xml": "<ds:X509Data><ds:X509SubjectName/><ds:X509CRL/></ds:X509Data>" };
  return withKey(files, (_, run) => {
    const { status, stderr } = run("sign --key key.pem --certificate cert.pem --key-info k.xml a.xml".split(" "));
    assert.equal(status, 0);
    assert.match(stderr, /^a\.xml: warning: X509CRL stays empty.*\n$/);
  });
});

Deno.test("--digest and --transform take URIs", () =>
  withKey({ "a.xml": "<a/>" }, (sign) => {
    const enveloped = "http://www.w3.org/2000/09/xmldsig#enveloped-signature";
    const xml = sign(`--digest http://www.w3.org/2001/04/xmlenc#sha512 --reference= --transform ${enveloped} a.xml`);
    assert(xml.includes(createHash("sha512").update("<a></a>").digest("base64")));
  }));

Deno.test("--passphrase-file decrypts the key", async () => {
  const key = createPrivateKey((await identity("P-256")).privateKey)
    .export({ type: "pkcs8", format: "pem", cipher: "aes-256-cbc", passphrase: "open sesame" });
  await withKey({ "key.pem": key, "pass": "open sesame\r\n", "a.xml": "<a/>" }, async (sign, run) => {
    assert.deepEqual(await covered(sign("--passphrase-file pass a.xml")), ["<a></a>"]);
    assert.match(run("sign --key key.pem a.xml".split(" ")).stderr, /^key\.pem: .*--passphrase-file/);
    assert.match(run("sign --key key.pem --passphrase-file a.xml a.xml".split(" ")).stderr, /passphrase is wrong/);
  });
});

Deno.test("secp256k1 and SHA-224 go through node:crypto", async () => {
  const pair = generateKeyPairSync("ec", { namedCurve: "secp256k1" });
  const [rsa, weak] = await Promise.all([identity("RSA"), identity("RSA-1024")]);
  const files = {
    "key.pem": pair.privateKey.export({ type: "pkcs8", format: "pem" }),
    "cert.der": certify(pair.publicKey.export({ type: "spki", format: "der" })),
    "rsa.pem": rsa.privateKey + rsa.certificate,
    "weak.pem": weak.privateKey + weak.certificate,
    "t.xml": TEMPLATE,
    "a.xml": "<a/>",
  };
  const isSigned = (xml: string, hash: string, key: unknown) => {
    const signedInfo = canonicalize(xml, { algorithm: "exc-c14n", include: [{ localName: "SignedInfo" }] });
    return nodeVerify(hash, signedInfo, key as string, Buffer.from(/SignatureValue>([^<]+)/.exec(xml)![1], "base64"));
  };

  await withKey(files, (sign, runArgs) => {
    const run = (line: string, input?: string) => runArgs(line.split(" "), input);
    const byCurve = sign("--certificate cert.der --template t.xml");
    assert(isSigned(byCurve, "sha256", { key: pair.publicKey, dsaEncoding: "ieee-p1363" }));
    assert.match(run("verify --key cert.pem --key cert.der", byCurve).stdout, /with cert\.der \(ecdsa-sha256\)/);
    assert.equal(run("verify --key cert.der", byCurve.replace("<SignedInfo>", "$& ")).status, 1);

    const bySha224 = run("sign --key rsa.pem --digest sha224 a.xml").stdout;
    assert(isSigned(bySha224, "sha224", rsa.publicKey));
    assert(bySha224.includes(createHash("sha224").update("<a></a>").digest("base64")));
    assert.match(run("verify --key rsa.pem", bySha224).stdout, /rsa-sha224/);

    const byWeakKey = run("sign --key weak.pem --digest sha224 --allow weak-keys a.xml").stdout;
    assert.match(run("verify --key weak.pem", byWeakKey).stderr, /1024 bits.*--allow weak-keys/);
  });
});

Deno.test("sign's errors speak of flags, and leave no output", () =>
  withKey({ "a.xml": "<a/>", "open.xml": "<b>" }, (_, run) => {
    const cases = {
      "--template a.xml": /nothing to fill.*--signature-name/,
      "--template --id a a.xml": /--id does not go with --template/,
      "--signature 1 a.xml": /--template fills, and needs it/,
      "--transform c14n a.xml": /must follow the --reference/,
      "--reference= --transform zip a.xml": /Each --transform must be/,
      "--id x a.xml": /--id-attribute/,
      "--object open.xml a.xml": /content of Object 1/,
    };
    for (const [line, message] of Object.entries(cases)) {
      const { status, stdout, stderr } = run(["sign", "--key", "key.pem", ...line.split(" ")]);
      assert.deepEqual([status, stdout], [2, ""]);
      assert.match(stderr, message);
    }
  }));
