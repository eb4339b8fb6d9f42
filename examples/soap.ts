// Signs a SOAP 1.1 message by the X.509 Token Profile of WS-Security, and verifies it as its receiver would.
// Usage: deno run --allow-read examples/soap.ts KEY CERTIFICATE
import { Buffer } from "node:buffer";
import type { XmlElement, XmlSource } from "@canonxml/c14n";
import { readCertificate, sign, verify } from "@canonxml/c14n/dsig";
import { markup } from "./markup.ts";

const SOAP = "http://schemas.xmlsoap.org/soap/envelope/";
const WSS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss";
const WSSE = `${WSS}-wssecurity-secext-1.0.xsd`;
const WSU = `${WSS}-wssecurity-utility-1.0.xsd`;
const X509_V3 = `${WSS}-x509-token-profile-1.0#X509v3`;
const BASE64 = `${WSS}-soap-message-security-1.0#Base64Binary`;
const LIFETIME_MILLISECONDS = 5 * 60_000;

export function signOrder(item: string, key: string, certificate: string): Promise<Uint8Array> {
  const token = Buffer.from(readCertificate(certificate).der).toString("base64");
  const created = new Date();
  const expires = new Date(created.getTime() + LIFETIME_MILLISECONDS);

  const envelope = markup`<s:Envelope xmlns:s="${SOAP}" xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}">
  <s:Header>
    <wsse:Security s:mustUnderstand="1">
      <wsse:BinarySecurityToken wsu:Id="token" ValueType="${X509_V3}"
        EncodingType="${BASE64}">${token}</wsse:BinarySecurityToken>
      <wsu:Timestamp wsu:Id="timestamp">
        <wsu:Created>${created.toISOString()}</wsu:Created>
        <wsu:Expires>${expires.toISOString()}</wsu:Expires>
      </wsu:Timestamp>
    </wsse:Security>
  </s:Header>
  <s:Body wsu:Id="body"><order xmlns="urn:example:shop">${item}</order></s:Body>
</s:Envelope>`;

  const tokenReference = `<wsse:Reference URI="#token" ValueType="${X509_V3}"/>`;
  return sign(envelope, {
    key,
    ids: ["timestamp", "body"],
    place: { lastIn: { localName: "Security", namespace: WSSE } },
    keyInfo: { content: `<wsse:SecurityTokenReference>${tokenReference}</wsse:SecurityTokenReference>` },
  });
}

/** The signed Body. Trust comes from the partner's certificate that you hold, never from the token in the message. */
export async function verifiedBody(message: XmlSource, certificate: string, now = new Date()): Promise<XmlElement> {
  const signatures = await verify(message, { keys: [certificate] });
  if (signatures.length !== 1) throw new Error("The message must have one signature");

  const signed = signatures[0].references.flatMap(({ element }) => element ?? []);
  const [expires] = only(signed, "Timestamp", WSU).elements("Expires", WSU);
  const isFresh = expires && now < new Date(expires.textContent);
  if (!isFresh) throw new Error("The message has expired");
  return only(signed, "Body", SOAP);
}

function only(signed: XmlElement[], localName: string, namespace: string): XmlElement {
  const found = signed.filter((element) => element.localName === localName && element.namespace === namespace);
  if (found.length !== 1) throw new Error(`The signature must cover one ${localName}`);
  return found[0];
}

if (import.meta.main) {
  const [key, certificate] = Deno.args.map((path) => Deno.readTextFileSync(path));
  const message = await signOrder("Tea & cake", key, certificate);
  console.log(new TextDecoder().decode(message));
  console.error(`Verified: ${(await verifiedBody(message, certificate)).textContent}`);
}
