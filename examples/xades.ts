// Signs an invoice as XAdES-BES (ETSI TS 101 903), which names the certificate by its digest, issuer and serial number.
// The signature is checked by core validation, not by a tax authority. Yours may demand more properties, such as a
// signature policy. For XAdES-B-B (ETSI EN 319 132-1), write SigningCertificateV2 and leave IssuerSerial out.
// Usage: deno run --allow-read examples/xades.ts KEY CERTIFICATE
import { createHash } from "node:crypto";
import type { XmlSource } from "@canonxml/c14n";
import { readCertificate, sign } from "@canonxml/c14n/dsig";
import { markup } from "./markup.ts";

const XADES = "http://uri.etsi.org/01903/v1.3.2#";
const SIGNED_PROPERTIES = "http://uri.etsi.org/01903#SignedProperties";

export function signInvoice(invoice: XmlSource, key: string, certificate: string): Promise<Uint8Array> {
  const id = `signature-${crypto.randomUUID()}`;
  const signingTime = new Date().toISOString().replace(/\.\d+/, "");
  const { der, issuer, serialNumber } = readCertificate(certificate);
  const certificateDigest = createHash("sha256").update(der).digest("base64");

  const properties = markup`<xades:QualifyingProperties xmlns:xades="${XADES}" Target="#${id}">
  <xades:SignedProperties Id="${id}-properties">
    <xades:SignedSignatureProperties>
      <xades:SigningTime>${signingTime}</xades:SigningTime>
      <xades:SigningCertificate>
        <xades:Cert>
          <xades:CertDigest>
            <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
            <ds:DigestValue>${certificateDigest}</ds:DigestValue>
          </xades:CertDigest>
          <xades:IssuerSerial>
            <ds:X509IssuerName>${issuer}</ds:X509IssuerName>
            <ds:X509SerialNumber>${serialNumber}</ds:X509SerialNumber>
          </xades:IssuerSerial>
        </xades:Cert>
      </xades:SigningCertificate>
    </xades:SignedSignatureProperties>
    <xades:SignedDataObjectProperties>
      <xades:DataObjectFormat ObjectReference="#${id}-invoice">
        <xades:MimeType>text/xml</xades:MimeType>
      </xades:DataObjectFormat>
    </xades:SignedDataObjectProperties>
  </xades:SignedProperties>
</xades:QualifyingProperties>`;

  return sign(invoice, {
    key,
    certificate,
    id,
    references: [
      { uri: "", id: `${id}-invoice`, transforms: ["enveloped", "exc-c14n"] },
      { uri: `#${id}-properties`, type: SIGNED_PROPERTIES, transforms: ["exc-c14n"] },
    ],
    objects: [{ content: properties }],
  });
}

if (import.meta.main) {
  const [key, certificate] = Deno.args.map((path) => Deno.readTextFileSync(path));
  const item = "Tea & cake";
  const invoice = markup`<Invoice xmlns="urn:example:invoice"><Item>${item}</Item><Total>9.00</Total></Invoice>`;
  console.log(new TextDecoder().decode(await signInvoice(invoice, key, certificate)));
}
