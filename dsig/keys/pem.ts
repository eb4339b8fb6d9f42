import { decodeUtf8 } from "../../parser/utf8.ts";
import { decodeBase64 } from "../base64.ts";
import { signatureError } from "../errors.ts";
import { SEQUENCE } from "./der.ts";

export interface Block {
  /** The label of the PEM block, or "" for bare base64 or DER. */
  readonly label: string;
  readonly der: Uint8Array;
}

const PEM_BLOCK = /-----BEGIN ([A-Z\d ]+)-----([^-]*)-----END \1-----/g;

/** Takes apart PEM with any number of blocks, bare base64 as in SAML metadata, or DER. Text may come as bytes. */
export function readBlocks(input: string | Uint8Array): Block[] {
  const text = typeof input === "string" ? input : decodeUtf8(input), begun = text.split("-----BEGIN ").length - 1;
  if (begun === 0) {
    const isDer = typeof input !== "string" && input[0] === SEQUENCE;
    return [{ label: "", der: isDer ? input : decodeBody(text, "A key or certificate that is not PEM or DER") }];
  }
  if (text.includes("ENCRYPTED")) throw signatureError("The key is encrypted; decrypt it first, as with openssl pkey");
  const blocks = [...text.matchAll(PEM_BLOCK)];
  if (blocks.length < begun) throw signatureError("A PEM block of a key or certificate is damaged, or has no END line");
  return blocks.map(([, label, body]) => ({ label, der: decodeBody(body, `The PEM block ${label}`) }));
}

/** An environment variable or a JSON file often holds line ends as the two characters `\n`. */
function decodeBody(body: string, what: string): Uint8Array {
  return decodeBase64(body.trim().replace(/\\[rn]/g, ""), what);
}
