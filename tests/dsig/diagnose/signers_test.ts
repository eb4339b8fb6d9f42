// What signers really do: their layouts, their departures from the standard, and signatures that come later.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { constants, createHash, privateEncrypt, sign as signWithNode } from "node:crypto";
import { diagnose, signTemplate } from "../../../dsig/mod.ts";
import { canonicalize } from "../../../mod.ts";
import { decode, encode, latin1 } from "../../support/expect.ts";
import { identity } from "../../support/keys.ts";
import { ENVELOPED, EXCLUSIVE, hmacKey, reference, signature, transform, xpath } from "../../support/templates.ts";
import { expectCause, INCLUSIVE, indent, signed, signedOver, strip } from "./expect.ts";

const rsa = await identity("RSA");
const ecdsa = await identity("P-256");
const filled = async (xml: string) => decode(await signTemplate(xml, { hmacKey }));
const templateFor = (uri: string) => signature(reference(uri, ENVELOPED + transform(EXCLUSIVE)), { template: true });
const withValue = (xml: string, value: Buffer) => xml.replace(/(?<=SignatureValue>)[^<]*/, value.toString("base64"));
const signedInfoOf = (xml: string) =>
  canonicalize(xml, { algorithm: "exc-c14n", include: [{ localName: "SignedInfo" }] });

const LAYOUTS = {
  xmlseclibs: (markup: string) =>
    markup.replace("<SignedInfo", "\n  $&").replace("<SignatureMethod", "\n    $&").replace("<Reference", "\n  $&")
      .replace("</Signature>", "\n$&"),
  DigiDoc: (markup: string) => markup.replaceAll("><", ">\n<").replace(/(?<=Value>)\n(?=<\/\w+Value)/g, ""),
};

Deno.test("a signer's own layout was lost, also where another signature covers it", async () => {
  for (const [signer, layOut] of Object.entries(LAYOUTS)) {
    const xml = await filled(
      `<r Id="r">${layOut(templateFor("#r"))}<a Id="a">${layOut(templateFor("#a"))}<b>1</b></a></r>`,
    );
    for (const changed of [strip(xml), indent(xml, "  ")]) {
      await expectCause(
        changed,
        ["white-space", "white-space"],
        new RegExp(`SignedInfo and the reference "#r" hold .*${signer}`),
      );
    }
  }
});

Deno.test("the layouts of xmlseclibs' EncryptedData, of DigiDoc's properties and of a template are found", async () => {
  const encrypted =
    "<EncryptedData><Method/>\n   <CipherData>\n      <CipherValue>QQ==</CipherValue>\n   </CipherData>\n</EncryptedData>";
  await expectCause(strip(await signed(`<r>${encrypted}</r>`)), "white-space", /xmlseclibs/);

  const properties =
    '<Object><SignedProperties Id="p">\n<SigningCertificate>\n<Cert>\n<DigestMethod>\n</DigestMethod>\n' +
    "<IssuerSerial>\n<Name>1</Name>\n</IssuerSerial></Cert></SigningCertificate>\n<City></City>\n</SignedProperties></Object>";
  await expectCause(
    strip(await filled(signature(reference("#p", ""), { template: true, after: properties }))),
    "white-space",
    /DigiDoc/,
  );

  const template = indent(templateFor(""), "    ").replaceAll("\n", "\n  ");
  await expectCause(strip(await filled(`<r>${template}</r>`)), "white-space", /four spaces from a margin of 6/);
});

Deno.test("a formatter wrapped or indented the lines inside a text", async () => {
  const base64 = Buffer.alloc(120, "some bytes").toString("base64");
  const inLines = (width: number, margin = "") => base64.match(new RegExp(`.{1,${width}}`, "g"))!.join(`\n${margin}`);
  const name = "CN=Some CA, O=Some Company, C=EE";
  const cases = [
    [base64, `\n    ${inLines(50, "    ")}\n  `, /on one line/],
    [inLines(76), inLines(76, "      "), /without indentation/],
    [inLines(64), base64, /lines of 64/],
    [`\n${inLines(76)}\n`, inLines(76).replaceAll("\n", " "), /lines of 76/],
    [name, name.replace(" O=", "\n      O="), /on one line/],
    ["CN=A,O=B", "CN=A,\n  O=B", /on one line/],
  ] as const;
  for (const [before, after, message] of cases) {
    const xml = await signed(`<r><a><b>${before}</b></a></r>`);
    await expectCause(xml.replace(before, after), "white-space", message);
    await expectCause(indent(xml, "  ").replace(before, after), "white-space", message);
  }

  const two = await signed(`<r><a>one\n two</a><b>${name}</b></r>`);
  await expectCause(two.replace(" O=", "\n O="), "white-space", /on one line/);
});

Deno.test("every line break was removed or became a space, in base64 and between tags", async () => {
  const lines = (width: number, end = "\n") =>
    Buffer.alloc(150, "some bytes").toString("base64").match(new RegExp(`.{1,${width}}`, "g"))!.join(end);
  const signers = {
    xmlsec1: [lines(64), `${lines(64)}\n`],
    Java: [lines(76, "&#13;\n"), lines(76, "&#13;\n")],
    OpenSAML: [`\n${lines(76)}\n`, lines(64)],
  };
  for (const [value, certificate] of Object.values(signers)) {
    const source = `<r><a><Value>${value}</Value><X509Certificate>${certificate}</X509Certificate></a></r>`;
    for (const xml of [await signed(source), await signed(indent(source, "  "))]) {
      for (const joint of ["", " "]) await expectCause(xml.replaceAll("\n", joint), "white-space", /base64/);
    }
  }
});

Deno.test("a signer's layout is found in a document that was indented anew inside an envelope", async () => {
  const inner = await filled(
    indent('<a Id="a"><b>1</b><c/></a>', "  ").replace("</b>", `$&${LAYOUTS.xmlseclibs(templateFor("#a"))}`),
  );
  const xml = await signed(
    `<r ID="r">\n  ${
      inner.replace(/<Signature[^]*<\/Signature>|\n/g, (found) => found === "\n" ? "\n  " : found)
    }\n</r>`,
    { ids: ["r"] },
  );
  const options = { hmacKey, signatures: ({ parent }) => parent.localName === "r" };
  await expectCause(indent(`<e><b>${xml}</b></e>`, "\t"), "white-space", /xmlseclibs/, options);
});

Deno.test("data that comes with a later Signature is a real change", async () => {
  const xml = await signed('<r><a ID="a">1</a></r>');
  const later = signature(reference("#a", transform(EXCLUSIVE), '<a ID="a">1</a>'));
  for (
    const forged of [
      `<role><name>admin</name>${later}</role>`,
      `<role>admin${later}</role>`,
      `<role name="admin">${later}</role>`,
    ]
  ) {
    await expectCause(xml.replace("<a", `${forged}$&`), "content-changed", /None of/);
  }
  await expectCause(xml.replace("<a", `<proof>${later}</proof>$&`), "added-signature", /<proof> around it/);
});

Deno.test("a later Signature was put into signed content", async () => {
  const first = await signed('<r><a ID="a">1</a></r>');
  const covering = (xml: string) =>
    signature(reference("", ENVELOPED + transform(EXCLUSIVE), decode(canonicalize(xml, { algorithm: "exc-c14n" }))));
  const signedAgain = (xml: string) => xml.replace("</r>", `${covering(xml)}$&`);
  const beside = signedAgain(first);
  const finding = await expectCause(beside, "added-signature", /without another Signature/);
  assert.equal(finding.signature, 0);

  await expectCause(signedAgain(beside), ["added-signature", "added-signature"], /2 other Signatures/);
  const inner = signature(reference("#a", ENVELOPED, '<a ID="a">1</a>'));
  await expectCause(first.replace("</a>", `${inner}$&`), "added-signature", /another Signature/);
  const later = signature(reference("#a", transform(EXCLUSIVE), '<a ID="a">1</a>'));
  await expectCause(first.replace("<a", `\n  <ext><id>2</id>${later}</ext>$&`), "added-signature", /<ext> around it/);
  await expectCause(beside.replace(">1<", ">2<"), ["content-changed", "content-changed"], /None of/);
});

Deno.test("the top bit of each byte was cleared, after signing or by the signer", async () => {
  for (const name of ["José García", "Müller", "François Côté", "Åsa", "Иван", "O’Neil", "Ramón, UTC-3"]) {
    const xml = await signed(`<r n="${name}"><a>${name}</a><b>ABC1</b></r>`);
    await expectCause(Buffer.from(xml).toString("ascii"), "encoding", /top bits/);
  }
  const withBase64 = await signed(
    `<r><a>Иван</a><b>+${"D1E2C+B3N4O5".repeat(3)}${"aC1aD2aE3aB4C5C6C7C8C9D0".repeat(2)}</b></r>`,
  );
  await expectCause(Buffer.from(withBase64).toString("ascii"), "encoding", /top bits/);
  await expectCause(Buffer.from(`\uFEFF${await signed("<r/>")}`).toString("ascii"), "encoding", /top bits/);
  await expectCause(
    `<r Id="r">é${signature(reference("#r", ENVELOPED, '<r Id="r">C)</r>'))}</r>`,
    "encoding",
    /signer read it as ASCII/,
  );
});

Deno.test("the signer did not normalize a legacy encoding", async () => {
  // In windows-1258, the byte EC is a combining acute accent.
  const markup = signature(reference("", ENVELOPED, "<r>a\u0301</r>"));
  await expectCause(latin1(`<?xml version="1.0" encoding="windows-1258"?><r>a\xEC${markup}</r>`), "encoding", /NFC/);
});

Deno.test("a transform was not listed, or was skipped", async () => {
  const inside = (transforms: string, covered: string) =>
    `<a Id="a"><b>QQ==</b>${signature(reference("#a", transforms, covered))}</a>`;
  const form = '<a Id="a"><b>QQ==</b></a>';
  const { message } = await expectCause(
    inside(transform(EXCLUSIVE), form),
    "other-method",
    /enveloped transform is not listed/,
  );
  assert.doesNotMatch(message, /no canonicalization/);

  const options = { hmacKey, allow: ["xpath"] } as const;
  const base64 = transform("http://www.w3.org/2000/09/xmldsig#base64");
  await expectCause(inside(ENVELOPED + base64, form), "other-method", /base64 transform that it lists is skipped/);
  await expectCause(
    inside(ENVELOPED + xpath("not(self::b)"), form),
    "other-method",
    /XPath transform .* skipped/,
    options,
  );
  await expectCause(
    inside(xpath("self::b") + xpath("self::a"), form),
    "other-method",
    /transforms .* skipped/,
    options,
  );

  const file = { hmacKey, resolveReference: () => "<f />" };
  await expectCause(signature(reference("f.xml", transform(INCLUSIVE), "<f />")), "other-method", /skipped/, file);
  await expectCause(signature(reference("f.xml", "", "<f></f>")), "other-method", /does not list/, file);
});

Deno.test("lxml's stray declarations are found in SignedInfo and in content", async () => {
  // As lxml 4.9 writes an element that is not the root.
  const stray = '<a xmlns="u:d" Id="a"><b><c xmlns=""><d xmlns=""></d></c><e xmlns="u:e"><f></f></e></b></a>';
  const content = '<a Id="a"><b><c><d/></c><e xmlns="u:e"><f/></e></b></a>';
  await expectCause(`<r xmlns="u:d">${content}${signature(reference("#a", "", stray))}</r>`, "other-method", /lxml/);

  const markup = signedOver(
    signature(reference("", ENVELOPED, "<r></r>")),
    INCLUSIVE,
    (text) => text.replace(/<(Transforms?|Digest\w+)\b/g, '$& xmlns=""'),
  );
  await expectCause(`<r>${markup}</r>`, "other-method", /SignedInfo holds with the stray/);
});

Deno.test("an RSA value that ends in the hash of SignedInfo never blames SignedInfo", async () => {
  const xml = await signed("<r>1</r>", { key: rsa.privateKey });
  const options = { keys: [rsa.certificate] };
  const hash = createHash("sha256").update(signedInfoOf(xml)).digest();
  const over = (head: string) =>
    withValue(xml, privateEncrypt(rsa.privateKey, Buffer.concat([Buffer.from(head, "hex"), hash])));

  const withoutNull = over("302f300b06096086480165030402010420");
  await expectCause(withoutNull, "other-method", /lack the NULL/, options);
  await expectCause(over(""), "other-method", /bare hash/, options);
  await expectCause(over("3031300d060960864801650304020305000420"), "other-method", /names another hash/, options);
  await expectCause(over("0420"), "other-method", /something else than a DigestInfo/, options);
  await expectCause(over("ab".repeat(40)), "other-method", /no DigestInfo/, options);
  await expectCause(withoutNull.replace("<ds:Reference", "\n$&"), ["white-space", "other-method"], /indented/, options);
  await expectCause(withoutNull.replace(">1<", ">2<"), ["other-method", "content-changed"], /NULL/, options);

  const pss = await signed("<r>1</r>", { key: rsa.privateKey, padding: "pss" });
  for (const saltLength of [20, 222]) {
    const key = { key: rsa.privateKey, padding: constants.RSA_PKCS1_PSS_PADDING, saltLength };
    await expectCause(
      withValue(pss, signWithNode("sha256", signedInfoOf(pss), key)),
      "other-method",
      new RegExp(`salt of ${saltLength}`),
      options,
    );
  }
});

Deno.test("a value that signs the document is named, and authenticates no reference", async () => {
  for (const { privateKey: key, certificate } of [rsa, ecdsa]) {
    const xml = await signed("<r>1</r>", { key });
    const over = (data: Uint8Array) => withValue(xml, signWithNode("sha256", data, { key, dsaEncoding: "ieee-p1363" }));
    const options = { keys: [certificate], resolveReference: () => assert.fail("followed") };
    const more = (text: string) =>
      text.replace(/<ds:Reference URI="">.*<\/ds:Reference>/, (first) => first + first.replace('""', '"f"'));

    await expectCause(
      more(over(encode("<r>1</r>"))),
      "other-method",
      /signs what the reference "" covers.*MyInvois/,
      options,
    );
    await expectCause(
      over(createHash("sha256").update("<r>1</r>").digest()),
      "other-method",
      /signs the DigestValue/,
      options,
    );
  }
});

Deno.test("a forgery is not taken for a value that signs the document", async () => {
  const xml = await signed("<r>1</r>", { key: rsa.privateKey });
  const options = { keys: [rsa.certificate] };
  const overDocument = withValue(xml, signWithNode("sha256", encode("<r>1</r>"), rsa.privateKey));
  await expectCause(overDocument.replace(">1<", ">2<"), "signed-info-changed", /has another digest/, options);

  const genuine = decode(signedInfoOf(xml));
  const replayed = xml.replace(/(?<=DigestValue>)[^<]*/, createHash("sha256").update(genuine).digest("base64"));
  await expectCause(replayed.replace(">1<", ">2<"), "signed-info-changed", /copied from another/, options);

  const kept = replayed.replace(
    /<ds:Signature .*<\/ds:Signature>/,
    (forged) => genuine.replace(/(?=<\/ds:SignedInfo>)/, forged),
  );
  await expectCause(kept.replace(/^<r>1|<\/r>$/g, ""), "signed-info-changed", /is not what it signed/, options);
});

Deno.test("the caller's transform runs only once a key is shown to have signed, and may refuse a trial", async () => {
  let calls = 0;
  function upper(input: Uint8Array) {
    calls++;
    if (decode(input).includes("<!--")) throw new Error("no comments");
    return encode(decode(input).toUpperCase());
  }
  const options = { hmacKey, transforms: { "u:upper": upper } };
  const xml = (covered: string) =>
    `<r><a Id="a"><b>x</b></a>${signature(reference("#a", transform("u:upper"), covered))}</r>`;
  const sound = xml('<A ID="A"><B>X</B></A>');

  await expectCause(sound.replace("#a", "#b"), "signed-info-changed", /./, options);
  await expectCause(sound, "signed-info-changed", /./, { ...options, hmacKey: encode("another secret of the tests") });
  assert.equal(calls, 0);

  await expectCause(indent(sound, "  "), "white-space", /SignedInfo and the reference/, options);
  await expectCause(xml('<a Id="a"><b>x</b></a>'), "other-method", /your own transforms .* skipped/, options);

  calls = 0;
  const once = {
    hmacKey,
    transforms: { "u:upper": (input: Uint8Array) => ++calls > 2 ? assert.fail("refused") : input },
  };
  assert.equal((await diagnose(xml("other"), once))[0].cause, "content-changed");
});

Deno.test("a key of the caller's that cannot be read is not taken for a forgery", async () => {
  const xml = await signed("<r/>", { key: rsa.privateKey, certificate: rsa.certificate });
  const damaged = rsa.certificate.replace(/\n.{64}\n/, "\n");
  for (const options of [{ keys: [damaged] }, { findKeys: () => [damaged] }]) {
    assert.equal((await expectCause(xml, "refused", /fault of your own key/, options)).isKeyError, true);
  }
  assert(!("isKeyError" in await expectCause(xml, "wrong-key", /./, { keys: [ecdsa.certificate] })));
});
