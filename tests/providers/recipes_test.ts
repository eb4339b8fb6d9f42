// The recipes of docs/from-xml-crypto.md, as the page has them, against the real packages.
import assert from "node:assert/strict";
import { createPrivateKey } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { SAML as NodeSaml } from "@node-saml/node-saml";
import { createClientAsync } from "soap";
import { SignedXml } from "xml-crypto";
import { KeyError } from "../../dsig/mod.ts";
import { inTemporaryFolder, isInstalled, needs, projectFile } from "../../scripts/tools.ts";
import { xmlsecVerify } from "../examples/programs.ts";
import { PROVIDER_KEYS, PROVIDER_URLS, SERVICE, SERVICE_KEYS, USER } from "./parties.ts";
import { samlifyProvider } from "./samlify.ts";
import { NEEDS_SCHEMAS } from "./schemas.ts";

const { privateKey, certificate } = SERVICE_KEYS;

/** Imports the page's block that defines this function. */
function recipe(name: string) {
  const blocks = readFileSync(projectFile("docs/from-xml-crypto.md"), "utf8").match(/(?<=```ts\n)[^]*?(?=```)/g)!;
  return inTemporaryFolder(async (folder) => {
    writeFileSync(`${folder}/recipe.ts`, blocks.find((block) => block.includes(`function ${name}(`))!);
    return (await import(pathToFileURL(`${folder}/recipe.ts`).href))[name];
  });
}

Deno.test("the first recipe tells a bad document from a damaged certificate", async () => {
  const signedXmlOf = await recipe("signedXmlOf");
  const theirs = new SignedXml({
    privateKey,
    signatureAlgorithm: "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256",
    canonicalizationAlgorithm: "http://www.w3.org/2001/10/xml-exc-c14n#",
  });
  theirs.addReference({
    xpath: "//a",
    transforms: ["http://www.w3.org/2001/10/xml-exc-c14n#"],
    digestAlgorithm: "http://www.w3.org/2001/04/xmlenc#sha256",
  });
  theirs.computeSignature('<r><a Id="a">1</a></r>');
  const xml = theirs.getSignedXml();

  assert.deepEqual(await signedXmlOf(xml, certificate), ['<a Id="a">1</a>']);
  assert.equal(await signedXmlOf(xml.replace(">1<", ">2<"), certificate), undefined);
  assert.equal(await signedXmlOf(xml, PROVIDER_KEYS.certificate), undefined);
  await assert.rejects(signedXmlOf(xml, certificate.replace("MII", "")), KeyError);
});

Deno.test("xml-crypto accepts a signature by a key that had a passphrase", async () => {
  const withSignature = await recipe("withSignature");
  const passphrase = "secret";
  const key = createPrivateKey(privateKey).export({ type: "pkcs8", format: "pem", cipher: "aes-256-cbc", passphrase });
  const xml = await withSignature('<a Id="a">1</a>', createPrivateKey({ key, passphrase }), "a");

  const theirs = new SignedXml({ publicCert: certificate });
  theirs.loadSignature(/<ds:Signature.*<\/ds:Signature>/s.exec(xml)![0]);
  assert(theirs.checkSignature(xml));
});

Deno.test("the recipe for node-saml's users gives node-saml's profile", NEEDS_SCHEMAS, async () => {
  const config = {
    issuer: SERVICE.entityId,
    callbackUrl: SERVICE.consumerUrl,
    entryPoint: PROVIDER_URLS.signOnUrl,
    idpIssuer: PROVIDER_URLS.entityId,
    idpCert: PROVIDER_KEYS.certificate,
    privateKey,
    decryptionPvk: privateKey,
  };
  const used = new Set();
  const theirs = new NodeSaml(config);
  const ours = (await recipe("samlLogin"))(config, (id: string) => !used.has(id) && !!used.add(id));

  // The provider still has the metadata that node-saml wrote.
  const metadata = theirs.generateServiceProviderMetadata(certificate, certificate);
  for (const encryption of [undefined, "http://www.w3.org/2009/xmlenc11#aes256-gcm"]) {
    const { url, id } = await ours.start("/next");
    const body = { SAMLResponse: await samlifyProvider(metadata, { encryption }).answer(url) };

    const { profile } = await theirs.validatePostResponseAsync(body);
    const { issuer, nameID, nameIDFormat, sessionIndex, attributes } = profile!;
    assert.equal(nameID, USER.nameId);
    assert.deepEqual(await ours.finish(body, id), { issuer, nameID, nameIDFormat, sessionIndex, attributes });
    await assert.rejects(ours.finish(body, id), { reason: "replay" });
  }
});

const wsdlFor = (url: string) =>
  `<definitions xmlns="http://schemas.xmlsoap.org/wsdl/" xmlns:soap="http://schemas.xmlsoap.org/wsdl/soap/"
      xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:tns="urn:shop" targetNamespace="urn:shop">
    <message name="in"><part name="item" type="xs:string"/></message>
    <message name="out"><part name="state" type="xs:string"/></message>
    <portType name="shop"><operation name="order"><input message="tns:in"/><output message="tns:out"/></operation></portType>
    <binding name="shop" type="tns:shop">
      <soap:binding style="rpc" transport="http://schemas.xmlsoap.org/soap/http"/>
      <operation name="order"><input><soap:body use="literal"/></input><output><soap:body use="literal"/></output></operation>
    </binding>
    <service name="shop"><port name="shop" binding="tns:shop"><soap:address location="${url}"/></port></service>
  </definitions>`;
const ANSWER = `<s:Envelope xmlns:s="http://schemas.xmlsoap.org/soap/envelope/">
  <s:Body><orderResponse><state>taken</state></orderResponse></s:Body></s:Envelope>`;

Deno.test(
  "the recipe for soap sends a message that xmlsec1 accepts",
  needs({ xmlsec1: isInstalled("xmlsec1") }),
  async () => {
    const received: string[] = [];
    await using server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
      if (request.method === "GET") return new Response(wsdlFor(request.url));
      received.push(await request.text());
      return new Response(ANSWER);
    });
    const wsdl = `http://127.0.0.1:${server.addr.port}/`;
    const signingClient = await recipe("signingClient");
    const order = { item: "Thé & <cake>" };

    const [result] = await (await signingClient(wsdl, privateKey, certificate)).orderAsync(order);
    assert.deepEqual(result, { state: "taken" });

    const flags = ["--pubkey-cert-pem", "cert.pem", "--id-attr:Id", "Body", "--id-attr:Id", "Timestamp"];
    const check = (xml: string) => xmlsecVerify(xml, { "cert.pem": certificate }, ...flags);
    await check(received[0]);
    await assert.rejects(check(received[0].replace("Thé", "Tea")));
    await assert.rejects(check(received[0].replace("Expires>2", "Expires>3")));

    await assert.rejects((await signingClient(wsdl, "no key", certificate)).orderAsync(order), KeyError);
    assert.equal(received.length, 1);

    await (await createClientAsync(wsdl)).orderAsync(order, { postProcess: (xml: string) => Promise.resolve(xml) });
    assert.equal(received[1], "{}");
  },
);
