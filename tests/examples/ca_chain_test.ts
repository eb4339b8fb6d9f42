import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import { X509Certificate } from "node:crypto";
import { sign } from "../../dsig/mod.ts";
import { verifyUnderCa } from "../../examples/ca-chain/main.ts";
import { outputOf } from "../../scripts/tools.ts";
import { withFiles } from "../support/command.ts";
import { decode } from "../support/expect.ts";
import { NEEDS_TOOLS, runExample, xmlsecVerify } from "./programs.ts";

const CA = ["basicConstraints=critical,CA:TRUE", "keyUsage=critical,keyCertSign"];
const LEAF = ["basicConstraints=critical,CA:FALSE", "keyUsage=critical,digitalSignature"];
const DAY = 86_400_000;

interface Holder {
  key: string;
  certificate: string;
  issuer?: Holder;
}

/** OpenSSL makes each certificate. Without an issuer, it is self-signed. */
async function issue(name: string, extensions: string[], issuer?: Holder, ...flags: string[]): Promise<Holder> {
  const files = { config: "[req]\ndistinguished_name=req", ca: issuer?.certificate ?? "", cakey: issuer?.key ?? "" };
  const command = [
    ..."openssl req -x509 -config config -nodes -keyout key".split(" "),
    ...flags.includes("-newkey") ? [] : ["-newkey", "ec", "-pkeyopt", "ec_paramgen_curve:P-256"],
    ...["-subj", `/CN=${name}`, ...extensions.flatMap((extension) => ["-addext", extension]), ...flags],
    ...issuer ? ["-CA", "ca", "-CAkey", "cakey"] : [],
  ];

  let holder;
  await withFiles(files, (_, folder) => {
    holder = { certificate: outputOf(command, folder), key: readFileSync(`${folder}/key`, "utf8"), issuer };
  });
  return holder!;
}

const chainOf = (holder?: Holder): string[] => holder ? [holder.certificate, ...chainOf(holder.issuer)] : [];
const signedBy = async (holder: Holder) =>
  decode(await sign("<order>7</order>", { key: holder.key, certificate: chainOf(holder).join("") }));

Deno.test("the CA example", NEEDS_TOOLS, async ({ step }) => {
  const root = await issue("root", CA);
  const middle = await issue("middle", ["basicConstraints=critical,CA:TRUE,pathlen:0"], root, "-days", "2");
  const shop = await issue("shop", LEAF, middle);
  const signed = await signedBy(shop);
  const ca = root.certificate;

  await step("accepts a chain that xmlsec1 accepts", async () => {
    await xmlsecVerify(signed, { ca }, "--trusted-pem", "ca");
    assert.equal(await runExample("ca-chain/main.ts", { ca, signed }, "ca", "signed"), "CN=shop signed <order>\n");
  });

  await step("takes the certificates in any order, and passes over a damaged one", async () => {
    const certificates = signed.match(/<ds:X509Certificate>.*?<\/ds:X509Certificate>/gs)!;
    const reordered = ["<ds:X509Certificate>MAMCAQE=</ds:X509Certificate>", ...certificates.reverse()].join("");
    const changed = signed.replace(/<ds:X509Certificate>.*<\/ds:X509Certificate>/s, reordered);
    assert.equal((await verifyUnderCa(changed, ca)).signer, "CN=shop");
  });

  await step("passes over copies of a certificate with a changed byte", async () => {
    const der = new X509Certificate(shop.certificate).raw;
    const copies = Array.from(der, (byte, at) => der.with(at, byte ^ 0x21).toBase64()).filter((_, at) => at % 7 === 0);

    while (copies.length > 0) {
      const damaged = copies.splice(0, 7).map((copy) => `<ds:X509Certificate>${copy}</ds:X509Certificate>`).join("");
      assert.equal((await verifyUnderCa(signed.replace("<ds:X509Certificate>", `${damaged}$&`), ca)).signer, "CN=shop");
    }
  });

  await step("passes over a certificate that the CA has signed with a damaged extension", async () => {
    const damaged = await issue("sub", ["2.5.29.19=DER:0500"], root);
    await assert.rejects(verifyUnderCa(await signedBy(damaged), ca), { code: "signature" });
    const document = await signedBy({ ...shop, issuer: { ...middle, issuer: damaged } });
    assert.equal((await verifyUnderCa(document, ca)).signer, "CN=shop");
  });

  await step("takes any root of a bundle", async () => {
    const namesake = await issue("root", CA);
    const other = await issue("other", CA, undefined, "-newkey", "rsa:2048");
    const damaged = "-----BEGIN CERTIFICATE-----\nMAMCAQE=\n-----END CERTIFICATE-----\n";
    const bundle = [damaged, damaged.replace("=", "AB"), namesake.certificate, ca, other.certificate].join(
      "# A comment\n",
    );

    for (const document of [signed, await signedBy(await issue("shop", LEAF, other))]) {
      assert.equal((await verifyUnderCa(document, bundle)).signer, "CN=shop");
    }
    await assert.rejects(verifyUnderCa(signed, damaged), /no readable certificate/);
  });

  await step("takes a root without extensions, but no such certificate below a root", async () => {
    const old = await issue("old", []);
    assert.equal(
      (await verifyUnderCa(await signedBy(await issue("shop", LEAF, old)), old.certificate)).signer,
      "CN=shop",
    );

    const below = await signedBy(await issue("shop", LEAF, await issue("root", [], root)));
    await assert.rejects(verifyUnderCa(below, ca), { code: "signature" });
  });

  await step("takes no root from the text of a certificate's extension", async () => {
    const host = await issue("host", [...CA, `1.2.3.4=DER:${new TextEncoder().encode(`\n${ca}`).toHex()}`]);
    await withFiles({ host: host.certificate }, async (_, folder) => {
      const dump = outputOf("openssl x509 -text -in host".split(" "), folder);
      await assert.rejects(verifyUnderCa(signed, dump), /PEM inside/);
    });
  });

  await step("refuses a root with RSA under 2,048 bits", async () => {
    const weak = await issue("root", CA, undefined, "-newkey", "rsa:1024");
    const document = await signedBy(await issue("shop", LEAF, weak));
    await assert.rejects(verifyUnderCa(document, weak.certificate), { code: "signature" });
  });

  await step("refuses a chain before and after its dates", async () => {
    for (const days of [-1, 3]) {
      await assert.rejects(verifyUnderCa(signed, ca, new Date(Date.now() + days * DAY)), { code: "signature" });
    }
  });

  const under = async (extensions: string[], issuer: Holder) =>
    issue("shop", LEAF, await issue("sub", extensions, issuer));
  const refused = {
    "a self-signed certificate": await issue("shop", LEAF),
    "another CA of the same name": await issue("shop", LEAF, await issue("root", CA)),
    "a missing link": { ...shop, issuer: undefined },
    "an issuer that is no CA": await under(["basicConstraints=CA:FALSE"], root),
    "an issuer without the CA flag": await under(["keyUsage=keyCertSign"], root),
    "a CA that may not certify": await under([CA[0], "keyUsage=digitalSignature"], root),
    "a path that is too long": await under(CA, middle),
    "a name constraint": await under([...CA, "nameConstraints=permitted;DNS:example.org"], root),
    "a policy constraint": await under([...CA, "policyConstraints=requireExplicitPolicy:0"], root),
    "a CA with RSA of 2,047 bits": await issue("shop", LEAF, await issue("sub", CA, root, "-newkey", "rsa:2047")),
    "an unknown critical extension": await issue("shop", [...LEAF, "1.2.3.4=critical,DER:0500"], root),
    "a key that is not for signing": await issue("shop", ["keyUsage=keyAgreement"], root),
    "SHA-1": await issue("shop", LEAF, root, "-sha1"),
  };
  for (const [name, holder] of Object.entries(refused)) {
    const document = await signedBy(holder);
    await step(`refuses ${name}`, () => assert.rejects(verifyUnderCa(document, ca), { code: "signature" }));
  }

  await step("refuses a stranger who encloses a sound chain", async () => {
    const document = await signedBy({ ...refused["a self-signed certificate"], issuer: shop });
    await assert.rejects(verifyUnderCa(document, ca), { code: "signature" });
  });
});
