// Signing and verifying in both directions with xmlsec1. Without it these tests are skipped.
import assert from "node:assert/strict";
import { sign, type SignOptions, verify } from "../../dsig/mod.ts";
import { HASHES, SIGNATURE_METHODS } from "../../keys/algorithms.ts";
import { isInstalled, outputOf } from "../../scripts/tools.ts";
import { withFiles } from "../support/command.ts";
import { decode } from "../support/expect.ts";
import { identity, type KeyKind } from "../support/keys.ts";
import { ENVELOPED, EXCLUSIVE, filter, hmacKey, reference, signature, transform } from "../support/templates.ts";

const ignore = !isInstalled("xmlsec1");
const known = ignore ? "" : outputOf(["xmlsec1", "--list-transforms"]);
/** From 1.3 on, xmlsec1 needs this to use a key that the signature does not name. */
const lax = !ignore && outputOf(["xmlsec1", "--help-all"]).includes("--lax-key-search") ? ["--lax-key-search"] : [];
const allow = ["sha1", "xpath", "doctype"] as const;

async function xmlsec(action: "sign" | "verify", kind: KeyKind | "HMAC", xml: string | Uint8Array, ...flags: string[]) {
  const own = kind === "HMAC" ? undefined : await identity(kind);
  const key = own ? own[action === "sign" ? "privateKey" : "publicKey"] : hmacKey;
  const keyFlag = !own ? "--hmackey" : action === "sign" ? "--privkey-pem" : "--pubkey-pem";
  let output = "";
  await withFiles(
    { key, "a.xml": xml },
    (_, folder) => output = outputOf(["xmlsec1", `--${action}`, ...lax, keyFlag, "key", ...flags, "a.xml"], folder),
  );
  return output;
}

const BODY = '<a xmlns:p="u:p" Id="a">é &amp; <p:b/></a>';
const KINDS = {
  "RSASSA-PKCS1-v1_5": ["RSA"],
  "RSA-PSS": ["RSA"],
  "ECDSA": ["P-256", "P-384", "P-521"],
  "Ed25519": ["Ed25519"],
  "HMAC": ["HMAC"],
} as const;

for (const { uri, scheme, hash } of SIGNATURE_METHODS) {
  for (const kind of KINDS[scheme]) {
    const name = uri.split("#")[1], xmlsecName = name.replace(/(sha\d+)-rsa-MGF1/, "rsa-pss-$1");
    // Deno's WebCrypto cannot do this one.
    if (kind === "P-384" && hash === "SHA-1") continue;
    // xmlsec1 1.2 lacks these, and java_test.ts checks them.
    if ((scheme === "RSA-PSS" || scheme === "Ed25519") && !known.includes(`"${xmlsecName}"`)) continue;
    Deno.test(
      `${name} with ${kind} works in both directions`,
      { ignore: !known.includes(`"${xmlsecName}"`) },
      async () => {
        const own = kind === "HMAC" ? undefined : await identity(kind),
          padding = scheme === "RSA-PSS" ? "pss" : undefined;
        const ours = await sign(`<r>${BODY}</r>`, {
          ...own ? { key: own.privateKey } : { hmacKey },
          digest: hash,
          padding,
          allow,
        });
        assert(decode(ours).includes(uri));
        await xmlsec("verify", kind, ours);

        const template = signature(reference("", ENVELOPED, undefined, HASHES[hash].uri), {
          method: uri,
          template: true,
        });
        const theirs = await xmlsec("sign", kind, `<r>${BODY}${template}</r>`);
        assert.equal(
          (await verify(theirs, { ...own ? { keys: [own.certificate] } : { hmacKey }, allow }))[0].algorithm,
          uri,
        );
      },
    );
  }
}

Deno.test("xmlsec1 accepts each method that we sign with", { ignore }, async () => {
  const variants: SignOptions[] = [
    { canonicalization: "c14n" },
    { canonicalization: "c14n11" },
    { inclusivePrefixes: "q #default" },
    { canonicalization: "http://www.w3.org/2001/10/xml-exc-c14n#WithComments" },
  ];
  for (const options of variants) {
    const xml = await sign(`<r xmlns="u:r" xmlns:q="u:q" xml:lang="en" xml:base="u:/b/"><a Id="a"><!--c--></a></r>`, {
      hmacKey,
      ids: ["a"],
      ...options,
    });
    await assert.doesNotReject(xmlsec("verify", "HMAC", xml, "--id-attr:Id", "u:r:a"));
    await assert.rejects(xmlsec("verify", "HMAC", decode(xml).replace('Id="a"', '$& b=""'), "--id-attr:Id", "u:r:a"));
  }
});

Deno.test("the three operations of Filter 2.0 select what xmlsec1 selects", { ignore }, async () => {
  const cases: [[string, string][], string][] = [
    [[["intersect", "//a"]], '<a k="1"><b>1<c>2</c></b></a>'],
    [[["intersect", "//a"], ["subtract", "//b | //@k"]], "<a></a>"],
    [[["intersect", "//a"], ["subtract", "//b"], ["union", "//c | //d"]], '<a k="1"><c>2</c></a><d></d>'],
  ];
  for (const [steps, form] of cases) {
    const template = signature(reference("", filter(...steps)), { template: true });
    const xml = await xmlsec("sign", "HMAC", `<r><a k="1"><b>1<c>2</c></b></a><d/>${template}</r>`);
    assert.equal(decode((await verify(xml, { hmacKey, allow }))[0].references[0].bytes), form);
  }
});

Deno.test("a DTD-typed ID and AssertionID work in both directions", { ignore }, async () => {
  const cases = [["<!DOCTYPE r [<!ATTLIST a key ID #IMPLIED>]>", "key", []], ["", "AssertionID", [
    "--id-attr:AssertionID",
    "a",
  ]]] as const;
  for (const [doctype, name, flags] of cases) {
    const target = `<a ${name}="x">1</a>`,
      template = signature(reference("#x", transform(EXCLUSIVE)), { template: true });
    const theirs = await xmlsec("sign", "HMAC", `${doctype}<r>${target}${template}</r>`, ...flags);
    assert.equal(decode((await verify(theirs, { hmacKey, allow }))[0].references[0].bytes), target);
    await xmlsec("verify", "HMAC", await sign(`${doctype}<r>${target}</r>`, { hmacKey, ids: ["x"], allow }), ...flags);
  }
});
