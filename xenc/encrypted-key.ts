// Reading an EncryptedKey that was made by key transport (XML Encryption 1.1, 5.5).
import { type DigestName, digestUri, DSIG, HASH_NAMES, XMLENC } from "../keys/algorithms.ts";
import type { ElementNode } from "../tree/nodes.ts";
import { algorithmOf, base64In, ciphertextOf, optionalChild, requiredChild, unsupported, XMLENC_11 } from "./syntax.ts";

/** An AES key that was encrypted with RSA. The sender chose all of this. */
export interface WrappedKey {
  /** The URI of the method, which ends in `#rsa-oaep-mgf1p`, `#rsa-oaep` or `#rsa-1_5`. */
  readonly algorithm: string;
  /** The hash of OAEP, by a name such as `"SHA-256"`. It is `""` for `rsa-1_5`. */
  readonly digest: string;
  /** The hash of OAEP's mask function MGF1, named in the same way. */
  readonly mask: string;
  /** The label of OAEP, which is nearly always empty. */
  readonly label: Uint8Array<ArrayBuffer>;
  /** What the private key is to decrypt. */
  readonly ciphertext: Uint8Array<ArrayBuffer>;
}

export const RSA_1_5 = `${XMLENC}rsa-1_5`;
export const OAEP_WITH_SHA1_MASK = `${XMLENC}rsa-oaep-mgf1p`;
const OAEP = `${XMLENC_11}rsa-oaep`;

export function readEncryptedKey(element: ElementNode): WrappedKey {
  const method = requiredChild(element, "EncryptionMethod");
  const algorithm = algorithmOf(method);
  if (![OAEP, OAEP_WITH_SHA1_MASK, RSA_1_5].includes(algorithm)) {
    throw unsupported(method, "have the sender use RSA-OAEP");
  }

  const ciphertext = ciphertextOf(element);
  if (algorithm === RSA_1_5) return { algorithm, digest: "", mask: "", label: new Uint8Array(), ciphertext };

  const label = optionalChild(method, "OAEPparams");
  return {
    algorithm,
    digest: readHash(optionalChild(method, "DigestMethod", DSIG)),
    mask: readHash(algorithm === OAEP ? optionalChild(method, "MGF", XMLENC_11) : undefined),
    label: label ? base64In(label) : new Uint8Array(),
    ciphertext,
  };
}

/** The hash of a DigestMethod or an MGF. Both default to SHA-1. */
function readHash(method: ElementNode | undefined): DigestName {
  if (!method) return "SHA-1";
  const uri = algorithmOf(method);
  const hash = [...HASH_NAMES, "SHA-224" as const].find((name) => urisOf(name, method.localName).includes(uri));
  if (!hash) throw unsupported(method, "have the sender use SHA-256");
  return hash;
}

/** XML Encryption gives SHA-384 another URI than XML Signature does (5.8.3). */
function urisOf(hash: DigestName, localName: string): string[] {
  const name = hash.replace("SHA-", "sha");
  if (localName === "MGF") return [`${XMLENC_11}mgf1${name}`];
  return hash === "SHA-384" ? [digestUri(hash), XMLENC + name] : [digestUri(hash)];
}
