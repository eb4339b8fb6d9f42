import { decodeUtf8 } from "../../base/utf8.ts";
import { decodeBase64 } from "../base64.ts";
import { signatureError } from "../errors.ts";
import { readValues, SEQUENCE } from "./der.ts";

const PEM_BLOCK = /-----BEGIN ([A-Z\d ]+)-----(\s*Proc-Type:.*\s*DEK-Info:.*\r?\n)?([^-]*)-----END \1-----/g;

/** Returns the DER of bare base64 as in SAML metadata, of DER itself, or of each PEM block with a wanted label. */
export function readBlocks(input: string | Uint8Array, wanted: RegExp): Uint8Array[] {
  const text = typeof input === "string" ? input : decodeUtf8(input), begun = text.split("-----BEGIN ").length - 1;
  if (begun === 0) {
    const isDer = typeof input !== "string" && input[0] === SEQUENCE;
    return [isDer ? input : decodeBody(text, "A key or certificate that is not PEM or DER")];
  }
  const blocks = [...text.matchAll(PEM_BLOCK)];
  if (blocks.length < begun) throw signatureError("A PEM block of a key or certificate is damaged, or has no END line");
  return blocks.filter(([, label]) => wanted.test(label)).map(([, label, headers, body]) => {
    if (headers || label.startsWith("ENCRYPTED")) {
      throw signatureError("The key is encrypted; decrypt it, as with openssl pkey");
    }
    const der = decodeBody(body, `The PEM block ${label}`);
    // OpenSSL puts its trust settings after the certificate.
    return label.startsWith("TRUSTED") ? readValues(der).at(0)?.whole ?? der : der;
  });
}

/** An environment variable or a JSON file often holds line ends as the two characters `\n`. */
function decodeBody(body: string, what: string): Uint8Array {
  return decodeBase64(body.trim().replace(/\\[rn]/g, ""), what);
}
