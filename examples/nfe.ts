// Signs a Brazilian NF-e. Its signature is checked by core validation, not by a tax authority, and the invoice here has
// only a few of the fields that the schema demands.
// Usage: deno run --allow-read examples/nfe.ts KEY CERTIFICATE
import { parse, type XmlSource } from "@canonxml/c14n";
import { readCertificate, sign } from "@canonxml/c14n/dsig";
import { markup } from "./markup.ts";

const NFE = "http://www.portalfiscal.inf.br/nfe";

/**
 * The profile fixes it all: RSA with SHA-1, C14N 1.0, no prefix, two transforms, and no certificate but the signer's.
 * The Signature is the last child of NFe, after the infNFeSupl that an NFC-e has.
 */
export function signNfe(nfe: XmlSource, key: string, certificate: string): Promise<Uint8Array> {
  const id = parse(nfe).root.elements("infNFe", NFE)[0]?.getAttribute("Id");
  if (!id) throw new Error("The document must be an NFe whose infNFe has an Id");

  return sign(nfe, {
    key,
    certificate: readCertificate(certificate).der,
    prefix: "",
    canonicalization: "c14n",
    digest: "SHA-1",
    allow: ["sha1"],
    references: [{ uri: `#${id}`, transforms: ["enveloped", "c14n"] }],
    place: { lastIn: { localName: "NFe", namespace: NFE } },
  });
}

if (import.meta.main) {
  const [key, certificate] = Deno.args.map((path) => Deno.readTextFileSync(path));
  const accessKey = "0".repeat(44);
  const issuer = "Pão & Café Ltda";

  // An NF-e has no white space between its tags.
  const nfe = markup`<NFe xmlns="${NFE}"><infNFe Id="NFe${accessKey}" versao="4.00">` +
    markup`<emit><xNome>${issuer}</xNome></emit></infNFe></NFe>`;
  console.log(new TextDecoder().decode(await signNfe(nfe, key, certificate)));
}
