import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { diagnose, signTemplate } from "../../../dsig/mod.ts";
import { isInstalled } from "../../../scripts/tools.ts";
import { decode } from "../../support/expect.ts";
import { ENVELOPED, EXCLUSIVE, hmacKey, reference, signature, transform } from "../../support/templates.ts";
import { expectCause, INCLUSIVE, indent, signed, signedOver, strip } from "./expect.ts";

const XS = ' xmlns:xs="http://www.w3.org/2001/XMLSchema"';
const XSI = ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const inclusive = { canonicalization: "c14n" } as const;

const response = (saml = "saml", samlp = "samlp") =>
  (`<P:Response xmlns:P="urn:oasis:names:tc:SAML:2.0:protocol" ID="r">` +
    `<A:Assertion xmlns:A="urn:oasis:names:tc:SAML:2.0:assertion" ID="a"><A:Issuer>idp</A:Issuer>` +
    `<A:Attribute>${`<A:AttributeValue${XSI} xsi:type="xs:string">v</A:AttributeValue>`.repeat(2)}</A:Attribute>` +
    `</A:Assertion></P:Response>`)
    .replaceAll("A:", saml && `${saml}:`).replace(":A=", saml ? `:${saml}=` : "=")
    .replaceAll("P:", `${samlp}:`).replace(":P=", `:${samlp}=`);
const withXs = (xml: string, name: string) => xml.replace(new RegExp(`<(\\w+:)?${name}(?=[ >])`, "g"), `$&${XS}`);

const INVOICE = '<Invoice xmlns="u:i" xmlns:c="u:c"><c:Line><c:Name>Tea</c:Name></c:Line><Total>7</Total></Invoice>';
const inSoap = (xml: string) =>
  `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/"><s:Body>${xml}</s:Body></s:Envelope>`;

function through([command, ...args]: string[], input: string) {
  const { status, stdout, stderr } = spawnSync(command, args, { input, encoding: "utf8" });
  assert.equal(status, 0, stderr);
  return stdout;
}

const ROUND_TRIP = "import sys, xml.etree.ElementTree as T; T.parse(sys.stdin.buffer).write(sys.stdout.buffer)";
const elementTree = (xml: string) => through(["python3", "-c", ROUND_TRIP], xml);
const formatted = (xml: string) => through(["xmllint", "--format", "-"], xml);

Deno.test("a declaration that a PrefixList names, or only a value uses, was dropped or moved", async () => {
  const holders = ["Response", "Assertion", "AttributeValue"];
  for (const options of [{ inclusivePrefixes: ["xs"] }, inclusive]) {
    for (const from of holders) {
      const dropped = (await signed(withXs(response(), from), { ids: ["r"], ...options })).replaceAll(XS, "");
      await expectCause(dropped, "namespaces", /xmlns:xs declared/);
      for (const to of holders.filter((name) => name !== from)) {
        await expectCause(withXs(dropped, to), "namespaces", /xmlns:xs\b/);
      }
    }
  }
});

Deno.test("a dropped prefix of the signer's own is found if the document still has its namespace", async () => {
  const xml = await signed('<a xmlns="u:a"><b xmlns:tns="u:a" type="tns:T"/></a>', inclusive);
  await expectCause(xml.replace(' xmlns:tns="u:a"', ""), "namespaces", /xmlns:tns declared only where it is used/);
});

Deno.test("an unused declaration was added or dropped under an inclusive method", async () => {
  const xml = await signed(INVOICE, inclusive);
  await expectCause(
    xml.replace("<Invoice", `$&${XSI}${XS}`),
    "namespaces",
    /SignedInfo and .*without xmlns:xs, xmlns:xsi/,
  );
  await expectCause(
    xml.replace("<Total", '$& xmlns:n="u:n"'),
    "namespaces",
    /: the reference "" holds without xmlns:n/,
  );

  const both = await signed(INVOICE.replace("<Invoice", `$&${XSI}`), inclusive);
  await expectCause(both.replace("<Invoice", `$&${XS}`), "namespaces", /without xmlns:xs\./);
  await expectCause(both.replace(XSI, ""), "namespaces", /with xmlns:xsi declared/);
});

Deno.test("of two stories with the same bytes, the likelier is named and the other is told", async () => {
  const xml = await signed("<r><a>1</a></r>", inclusive);
  await expectCause(xml.replace("<r", `$&${XSI}`), "namespaces", /less likely cause is "other-method".*Exclusive/);

  // The reference holds with the declaration, so that was there at signing.
  const apart = signedOver(signature(reference("", ENVELOPED, `<r${XSI}></r>`)), INCLUSIVE);
  const { message } = await expectCause(
    `<r${XSI}>${apart}</r>`,
    "other-method",
    /before the Signature was in its place|Exclusive/,
  );
  assert.doesNotMatch(message, /envelope|added/);
});

Deno.test("a Signature is the root of what was put into an envelope only if it holds all that it signs", async () => {
  const template = signature(reference("#o", ""), { template: true, after: '<Object Id="o">1</Object>' }).replace(
    EXCLUSIVE,
    INCLUSIVE,
  );
  await expectCause(inSoap(decode(await signTemplate(template, { hmacKey }))), "envelope", /<Signature> as the root/);

  const apart = signedOver(
    signature(reference("", ENVELOPED + transform(EXCLUSIVE), '<p:r xmlns:p="u:p"></p:r>')),
    INCLUSIVE,
  );
  await expectCause(`<p:r xmlns:p="u:p">${apart}</p:r>`, "other-method", /SignedInfo holds/);
});

Deno.test("a default namespace was given a prefix, or the reverse", async () => {
  const xml = await signed(response(), { ids: ["a"] });
  await expectCause(
    xml.replaceAll("ds:", "").replace("xmlns:ds", "xmlns"),
    "namespaces",
    /\(the default namespace to ds\)/,
  );
  await expectCause(
    xml.replaceAll("saml:", "").replace("xmlns:saml=", "xmlns="),
    "namespaces",
    /\(the default namespace to saml\)/,
  );

  const plain = await signed('<a xmlns="u:a"><b/></a>');
  await expectCause(
    plain.replace(/<(\/?)([ab])\b/g, "<$1x:$2").replace("xmlns=", "xmlns:x="),
    "namespaces",
    /x to the default namespace/,
  );

  const soap = await signed(
    inSoap("<a/>").replaceAll("s:E", "soapenv:E").replaceAll("s:B", "soapenv:B").replace(":s=", ":soapenv="),
  );
  await expectCause(soap.replaceAll("soapenv", "SOAP-ENV"), "namespaces", /SOAP-ENV to soapenv/);
});

Deno.test("a type's prefix is renamed with its namespace, as JAXB does", async () => {
  const xml = await signed(withXs(response(), "Assertion").replaceAll("xs:string", "saml:NameIDType"), { ids: ["a"] });
  await expectCause(
    xml.replace(/\bsaml\b/g, "ns2").replace(/\bds\b/g, "ns3"),
    "namespaces",
    /ns2 to saml/,
  );
});

Deno.test("what ElementTree does to prefixes is found", { ignore: !isInstalled("python3", "xmllint") }, async () => {
  for (const [saml, samlp] of [["saml", "samlp"], ["saml2", "saml2p"], ["", "samlp"]]) {
    const source = withXs(response(saml, samlp), "Assertion");
    const twice = await signed(await signed(source, { ids: ["a"], inclusivePrefixes: ["xs"] }), { ids: ["r"] });
    await expectCause(elementTree(twice), ["namespaces", "namespaces"], /changed the prefixes/);
  }

  const invoice = await signed('<Invoice xmlns="u:i"><Line><Name>Tea</Name></Line></Invoice>', inclusive);
  await expectCause(elementTree(invoice), "namespaces", /ns0 to the default namespace/);
  await expectCause(
    formatted(elementTree(invoice)),
    ["namespaces", "white-space"],
    /changed back .*once "white-space" is undone too/,
  );
  await expectCause(
    elementTree(invoice).replace("<ns0:Invoice", `$&${XSI}`),
    "namespaces",
    /ns0 to the default namespace/,
  );
});

Deno.test("an invoice from a SOAP log has two accidents", async () => {
  for (const options of [inclusive, {}]) {
    const logged = indent(inSoap(await signed(INVOICE, options)), "  ");
    await expectCause(
      logged,
      options === inclusive ? ["envelope", "white-space"] : ["white-space", "envelope"],
      options === inclusive
        ? /<Invoice> as the root.*once "white-space"/
        : /white space between tags \(once "envelope"/,
    );
  }
  await expectCause(
    strip(inSoap(await signed(indent(INVOICE, "\t"), inclusive))),
    ["envelope", "white-space"],
    /<Invoice>/,
  );

  const declared = (await signed(INVOICE, inclusive)).replace("<Invoice", `$&${XSI}`);
  await expectCause(inSoap(declared), ["envelope", "namespaces"], /as the root.*once "namespaces"/);
});

Deno.test("an envelope and an unused declaration are not blamed on the signer", async () => {
  const xml = await signed('<a ID="a"><b>1</b></a>', { ids: ["a"], ...inclusive });
  const logged = inSoap(xml.replace("<a", `$&${XSI}`));
  await expectCause(logged, ["envelope", "namespaces"], /<a> as the root.*less likely cause is "other-method"/);
});

Deno.test("a declaration may have moved up from a part that still holds", async () => {
  const P = ' xmlns:p="u:p"';
  const source = `<r xmlns="u:r"><h${P}><t ID="t"/><p:x/></h><b ID="b">1</b></r>`;
  const xml = await signed(source, { ids: ["t", "b"], place: { lastIn: { localName: "h" } }, ...inclusive });
  await expectCause(xml.replace(P, "").replace("<r", `$&${P}`), "namespaces", /"#b" holds without xmlns:p.*moved/);
});

Deno.test("a serializer that renames may lose the CRs of base64 too", { ignore: !isInstalled("python3") }, async () => {
  const source = withXs(response("saml2", "saml2p"), "AttributeValue").replace(">v<", ">QUJD&#13;\nREVG<");
  const xml = await signed(source, { inclusivePrefixes: ["xs"] });
  await expectCause(elementTree(xml), ["namespaces", "line-ends"], /ns0 to saml2p, ns1 to saml2/);
});

Deno.test("a document of 8 KB with machine-made prefixes and two failing signatures gets every trial", async () => {
  const source = withXs(response("ns1", "ns0"), "Assertion")
    .replace("</ns1:Attribute>", `${'<ns1:AttributeValue Name="a b">some value</ns1:AttributeValue>'.repeat(95)}$&`);
  const xml = await signed(await signed(source, { ids: ["a"], ...inclusive }), { ids: ["r"], ...inclusive });
  assert(xml.length > 8000);
  const findings = await diagnose(xml.replace("idp", "x"), { hmacKey });
  assert.deepEqual(findings.map(({ message }) => message.includes("None of the usual accidents")), [true, true]);
});

Deno.test("what is only seen is a clue, and never a cause", async () => {
  const xml = await signed(response().replaceAll("samlp", "ns0"));
  const { message } = await expectCause(
    indent(xml, " ").replace(/<ds:Signature[^]*<\/ds:Signature>/, strip).replace("idp", "x"),
    "content-changed",
    /None of/,
  );
  const clues = message.split("A clue, not a cause: ").slice(1);
  assert.equal(clues.length, 3);
  [/machine-made \(ns0\)/, /undeclared prefix \(xs\)/, /indented while its SignedInfo is not/].forEach((clue, at) =>
    assert.match(clues[at], clue)
  );

  await expectCause(xml.replace('URI=""', 'URI="#r"'), "signed-info-changed", /A clue, not a cause: .*ns0/);
  const plain = await expectCause((await signed('<a type="urn:x">1</a>')).replace(">1", ">2"), "content-changed", /./);
  assert.doesNotMatch(plain.message, /clue/);
});
