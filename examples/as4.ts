// Signs a Peppol AS4 message together with its attachment, and verifies both as the receiver would. The attachment
// needs a transform of the SwA profile of WS-Security, which the option `transforms` supplies. The message here has only
// a few of the fields that Peppol demands. Packing it as MIME, and encrypting the attachment, are left to you.
// Usage: deno run --allow-read examples/as4.ts KEY CERTIFICATE ATTACHMENT
import { Buffer } from "node:buffer";
import type { XmlSource } from "@canonxml/c14n";
import { readCertificate, type ReferenceOptions, sign, verify } from "@canonxml/c14n/dsig";
import { markup } from "./markup.ts";

const SOAP = "http://www.w3.org/2003/05/soap-envelope";
const EBMS = "http://docs.oasis-open.org/ebxml-msg/ebms/v3.0/ns/core/200704/";
const WSS = "http://docs.oasis-open.org/wss/2004/01/oasis-200401-wss";
const WSSE = `${WSS}-wssecurity-secext-1.0.xsd`;
const WSU = `${WSS}-wssecurity-utility-1.0.xsd`;
const X509_V3 = `${WSS}-x509-token-profile-1.0#X509v3`;
const BASE64 = `${WSS}-soap-message-security-1.0#Base64Binary`;
const ATTACHMENT_CONTENT =
  "http://docs.oasis-open.org/wss/oasis-wss-SwAProfile-1.1#Attachment-Content-Signature-Transform";

const PAYLOAD = "cid:payload@example.org";

/**
 * The transform gives the content of a MIME part without its headers, in the canonical form of its type. Peppol's
 * attachments are application/gzip, whose bytes stay as they are. An XML part would need Exclusive C14N here.
 */
function withAttachment(attachment: Uint8Array): ReferenceOptions {
  return {
    resolveReference: (uri) => uri === PAYLOAD ? attachment : undefined,
    transforms: { [ATTACHMENT_CONTENT]: (content) => content },
  };
}

export function signMessage(attachment: Uint8Array, key: string, certificate: string): Promise<Uint8Array> {
  const token = Buffer.from(readCertificate(certificate).der).toString("base64");
  const envelope = markup`<s:Envelope xmlns:s="${SOAP}" xmlns:wsse="${WSSE}" xmlns:wsu="${WSU}">
  <s:Header>
    <eb:Messaging xmlns:eb="${EBMS}" s:mustUnderstand="true" wsu:Id="messaging">
      <eb:UserMessage><eb:PayloadInfo><eb:PartInfo href="${PAYLOAD}"/></eb:PayloadInfo></eb:UserMessage>
    </eb:Messaging>
    <wsse:Security s:mustUnderstand="true">
      <wsse:BinarySecurityToken wsu:Id="token" ValueType="${X509_V3}"
        EncodingType="${BASE64}">${token}</wsse:BinarySecurityToken>
    </wsse:Security>
  </s:Header>
  <s:Body wsu:Id="body"/>
</s:Envelope>`;

  const tokenReference = `<wsse:Reference URI="#token" ValueType="${X509_V3}"/>`;
  return sign(envelope, {
    key,
    ...withAttachment(attachment),
    references: [
      { uri: "#messaging", transforms: ["exc-c14n"] },
      { uri: "#body", transforms: ["exc-c14n"] },
      { uri: PAYLOAD, transforms: [ATTACHMENT_CONTENT] },
    ],
    place: { lastIn: { localName: "Security", namespace: WSSE } },
    keyInfo: { content: `<wsse:SecurityTokenReference>${tokenReference}</wsse:SecurityTokenReference>` },
  });
}

/** The signed attachment. A valid signature that does not cover it is not enough. */
export async function verifiedPayload(
  message: XmlSource,
  attachment: Uint8Array,
  certificate: string,
): Promise<Uint8Array> {
  const [{ references }] = await verify(message, { keys: [certificate], ...withAttachment(attachment) });

  const payload = references.find(({ uri }) => uri === PAYLOAD);
  if (!payload) throw new Error("The signature must cover the attachment");
  return payload.bytes;
}

if (import.meta.main) {
  const [key, certificate] = Deno.args.slice(0, 2).map((path) => Deno.readTextFileSync(path));
  const attachment = Deno.readFileSync(Deno.args[2]);
  const message = await signMessage(attachment, key, certificate);
  console.log(new TextDecoder().decode(message));
  console.error(`Verified: ${(await verifiedPayload(message, attachment, certificate)).length} bytes`);
}
