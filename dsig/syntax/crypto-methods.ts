// Reading DigestMethod and SignatureMethod.
import { XmlError } from "../../base/error.ts";
import {
  type DigestName,
  digestUri,
  DSIG,
  type ForeignMethod,
  type Hash,
  HASH_NAMES,
  HASHES,
  MORE_2007,
  RSA_PSS,
  SIGNATURE_METHODS,
  type SignatureMethod,
} from "../../keys/algorithms.ts";
import { signatureError } from "../../keys/errors.ts";
import type { ElementNode } from "../../tree/nodes.ts";
import type { Policy } from "../policy.ts";
import { attributeOf, Children, describeAlgorithm, unsupported, wordOf } from "./elements.ts";

export function checkHash(hash: Hash, policy: Policy): Hash {
  if (hash === "SHA-1") policy.require("sha1", "SHA-1");
  return hash;
}

export function readDigestMethod(element: ElementNode, policy: Policy): DigestName {
  const isSha224 = policy.sha224 && attributeOf(element, "Algorithm") === digestUri("SHA-224");
  return isSha224 ? "SHA-224" : readHash(element, policy);
}

function readHash(element: ElementNode, policy: Policy): Hash {
  const uri = attributeOf(element, "Algorithm");
  const hash = HASH_NAMES.find((name) => HASHES[name].uri === uri);
  if (!hash) throw unsupported(element);
  return checkHash(hash, policy);
}

export function readSignatureMethod(element: ElementNode, policy: Policy): SignatureMethod | ForeignMethod {
  const uri = attributeOf(element, "Algorithm");
  const children = new Children(element);
  const method = uri === RSA_PSS
    ? readPssParameters(children.optional("RSAPSSParams", MORE_2007), policy)
    : SIGNATURE_METHODS.find((known) => known.uri === uri);
  if (!method) return readForeignMethod(element, uri, policy);

  checkHash(method.hash, policy);
  const length = method.scheme === "HMAC" ? children.optional("HMACOutputLength") : undefined;
  if (length && Number(wordOf(length, /^\d+$/)) !== 8 * HASHES[method.hash].bytes) throw truncatedHmac(method);
  children.end();
  return method;
}

/** The caller's code is never offered a shared secret's method, or a broken hash. */
function readForeignMethod(element: ElementNode, uri: string, policy: Policy): ForeignMethod {
  if (/hmac|md[245]/i.test(uri)) throw unsupported(element);
  if (/sha-?1(?!\d)/i.test(uri)) policy.require("sha1", `The ${describeAlgorithm(element)}`);
  return { uri };
}

export function truncatedHmac({ hash }: SignatureMethod): XmlError {
  return signatureError(
    `A truncated HMAC is refused; it must have ${8 * HASHES[hash].bytes} bits`,
  );
}

/** RFC 9231, 2.3.9. WebCrypto uses the one hash for the mask too. */
function readPssParameters(element: ElementNode | undefined, policy: Policy): SignatureMethod {
  if (!element) return { uri: RSA_PSS, scheme: "RSA-PSS", hash: "SHA-256" };
  const children = new Children(element, MORE_2007);
  const digest = children.optional("DigestMethod", DSIG), mask = children.optional("MaskGenerationFunction");
  const salt = children.optional("SaltLength"), trailer = children.optional("TrailerField");
  children.end();

  const hash = digest ? readHash(digest, policy) : "SHA-256";
  if (mask && (mask.getAttribute("Algorithm") ?? `${MORE_2007}MGF1`) !== `${MORE_2007}MGF1`) throw unsupported(mask);
  if (mask?.elements("DigestMethod", DSIG).some((method) => readHash(method, policy) !== hash)) {
    throw new XmlError("policy", "RSA-PSS with another hash for the mask is not supported");
  }
  if (trailer) wordOf(trailer, /^1$/);
  return { uri: RSA_PSS, scheme: "RSA-PSS", hash, saltLength: salt && Number(wordOf(salt, /^\d{1,4}$/)) };
}
