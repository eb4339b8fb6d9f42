// The encodings in which keys and certificates come: DER, PEM (RFC 7468) and bare base64.
import { isString } from "../base/arguments.ts";
import { unlessRefused } from "../base/error.ts";
import { decodeUtf8 } from "../base/utf8.ts";
import { utf16Decoder } from "../parser/encoding/utf16.ts";
import { decodeBase64 } from "./base64.ts";
import { hexOf, readValues, SEQUENCE } from "./der.ts";
import { BEGIN, withoutDumped } from "./dumps.ts";
import { KeyError } from "./errors.ts";

const PEM_BLOCK = /-----BEGIN([A-Z\d ]+)-----(\s*Proc-Type:.*\s*DEK-Info:.*\r?\n)?([^-]*)-----END\1-----/g;
/** No text has these characters. Every key's or certificate's DER has one before any content of its maker's choice. */
const BINARY = /[^\t-\uffff]/;
/** The DER of every key and certificate has a tag or length that is no character of text within so many bytes. */
const DER_HEAD = 16;
/** The start of a PFX (RFC 7292, 4): a SEQUENCE of any length, with the version 3 and a SEQUENCE in it. */
const PKCS12 = /^308(0|1..|2.{4}|3.{6})02010330/;
/** Line ends as JSON, an environment variable or XML spells them, the backslash of JSON's `\/`, and quotes. */
const PASTED = /\\[rn]|\\(?=\/)|&#(1[03]|x0*[ad]);|^["']|["']$/gi;

/** The text of an input, unless its first bytes are those of DER. Text may start with "0", the tag of a SEQUENCE. */
export function textOrDer(input: string | Uint8Array): string | Uint8Array {
  if (isString(input)) return input;
  // Windows PowerShell writes redirected output as UTF-16, with a byte order mark.
  if (/^(fffe|feff)$/.test(hexOf(input.subarray(0, 2)))) return utf16Decoder(input[0] < input[1])(input, true);
  return input[0] === SEQUENCE && BINARY.test(decodeUtf8(input.subarray(0, DER_HEAD))) ? input : decodeUtf8(input);
}

/** Returns DER itself, the DER of bare base64 as in SAML metadata, or that of each PEM block with a wanted label. */
export function readBlocks(input: string | Uint8Array, wanted: RegExp): Uint8Array[] {
  if (!isString(input)) return [refusePkcs12(input)];

  // PEM that stands inside something binary, such as a certificate's extension, is a stranger's.
  const [preamble, ...begun] = input.split(BEGIN);
  if (begun.length === 0 || BINARY.test(preamble)) return [refusePkcs12(decodeBare(input))];

  const blocks = [...input.matchAll(PEM_BLOCK)].map(({ 0: text, 1: label, 2: headers, 3: body, index }) => (
    { label, headers, start: index, end: index + text.length, der: decodeBody(body) }
  ));
  if (blocks.length < begun.length) {
    throw new KeyError("A PEM block of a key or certificate is damaged, or has no END line");
  }
  return withoutDumped(blocks, input).filter(({ label }) => wanted.test(label)).map(({ label, headers, der }) => {
    if (headers || label.includes("ENCRYPTED")) throw encrypted();
    if (!der) throw new KeyError("A PEM block of a key or certificate is not valid base64");
    // OpenSSL puts its trust settings after the certificate.
    return label.includes("TRUSTED") ? readValues(der).at(0)?.whole ?? der : der;
  });
}

export function encrypted(): Error {
  return new KeyError("The key is encrypted; decrypt it, as with openssl pkey");
}

function refusePkcs12(der: Uint8Array): Uint8Array {
  if (!PKCS12.test(hexOf(der.subarray(0, DER_HEAD)))) return der;
  throw new KeyError("A PKCS #12 file is not read; convert it: openssl pkcs12 -in key.p12 -nodes -out key.pem");
}

function decodeBare(text: string): Uint8Array {
  const der = decodeBody(text);
  if (der) return der;
  throw new KeyError(
    /^\s*</.test(text)
      ? "XML was given in place of a key or certificate; pass the text of its X509Certificate element, " +
        'or read SAML metadata with readProvider of "@canonxml/c14n/saml"'
      : "A key or certificate that is not PEM or the bytes of DER is not valid base64; if it is a file name, pass the file's content",
  );
}

function decodeBody(body: string): Uint8Array | undefined {
  return unlessRefused(() => decodeBase64(body.trim().replace(PASTED, ""), "A key"));
}
