import type { Policy } from "../../dsig/policy.ts";
import { NOT_CERTIFIED, type SignerOptions } from "../../dsig/template/signer.ts";
import type { SignatureMethod } from "../../keys/algorithms.ts";
import { readCertificates } from "../../keys/certificate.ts";
import { signatureError } from "../../keys/errors.ts";
import type { Key } from "../../keys/key.ts";
import { type PrivateKey, readPrivateKey } from "../../keys/private-key.ts";
import { checkPssMark } from "../../keys/pss.ts";
import { publicKeyOf } from "../../keys/public-keys.ts";
import { about, usageError } from "../failure.ts";
import { ONE, type Values } from "../flag-values.ts";
import { readWhole } from "../io/input.ts";
import { readKeyFile } from "../io/key-file.ts";
import { isOnCurve, needsNode, NODE_METHODS, NodeCryptoKey, type NodeMethod, SHA_224_BYTES } from "./node-crypto.ts";

export const KEY_FLAGS = { "key": ONE, "passphrase-file": ONE, "hmac-key": ONE, "certificate": ONE } as const;

/** What a template or the flags ask of the SignatureMethod. */
type Wish = { uri: string | undefined } | { digest?: string; padding?: string };

/** Gives a key to WebCrypto or, where that lacks the curve or the hash, to node:crypto. */
export type SigningKey = (wish: Wish, policy: Policy) => SignerOptions;

export async function readSigningKey(flags: Values<typeof KEY_FLAGS>): Promise<SigningKey> {
  const { key: keyPath, "hmac-key": secretPath, certificate: certificatePath } = flags;
  if (!keyPath === !secretPath) throw usageError("sign needs one of --key KEY and --hmac-key FILE");
  if (flags["passphrase-file"] && !keyPath) throw usageError("--passphrase-file belongs to --key");

  const certificate = certificatePath ? await readWhole(certificatePath) : undefined;
  const chain = certificate && await about(certificatePath!, () => readCertificates(certificate));
  if (!keyPath) {
    const hmacKey = await readWhole(secretPath!);
    return (wish) => {
      if ("digest" in wish && wish.digest === "SHA-224") {
        throw usageError("--digest sha224 does not go with --hmac-key");
      }
      return { hmacKey, certificate };
    };
  }

  const key = await readKeyFile(keyPath, flags["passphrase-file"]);
  const own = readPrivateKey(key);
  return (wish, policy) => {
    const method = "uri" in wish ? NODE_METHODS.find(({ uri }) => uri === wish.uri) : methodFor(own, wish);
    if (!method || !needsNode(own.key, method)) return { key, certificate };

    if (own.pss && !("padding" in wish && wish.padding === "pkcs1")) {
      checkPssMark(own.pss, { ...method, saltLength: SHA_224_BYTES } as SignatureMethod);
    }
    return { signer: { algorithm: method.uri, sign: signerOf(own, method, chain?.[0], policy) }, certificate };
  };
}

function methodFor({ key, pss }: PrivateKey, wish: Exclude<Wish, { uri: unknown }>): NodeMethod | undefined {
  const { digest = "SHA-256", padding = pss ? "pss" : "pkcs1" } = wish;
  if (isOnCurve(key) && wish.padding) throw usageError(`--padding belongs to RSA keys, not to ${key.type}`);

  const scheme = isOnCurve(key) ? "ECDSA" : { pss: "RSA-PSS", pkcs1: "RSASSA-PKCS1-v1_5" }[padding];
  const hash = (scheme === "RSA-PSS" && pss?.hash) || digest;
  return NODE_METHODS.find((method) => method.scheme === scheme && method.hash === hash);
}

/** The library cannot check this signature against the certificate, so that is done here. */
function signerOf(
  { key }: PrivateKey,
  method: NodeMethod,
  certificate: Uint8Array | undefined,
  policy: Policy,
): (data: Uint8Array) => Promise<Uint8Array> {
  const privateKey = usable(key, "private");
  const publicKey = certificate && usable(publicKeyOf(certificate), "public");

  return async (data) => {
    const value = await privateKey.sign(method, data, policy);
    if (publicKey && !await publicKey.verify(method, data, value, policy)) throw signatureError(NOT_CERTIFIED);
    return value;
  };
}

function usable(key: Key, kind: "public" | "private"): NodeCryptoKey {
  const own = NodeCryptoKey.of(key, kind);
  if (own) return own;
  throw signatureError(`This runtime lacks keys of the type ${key.type}, or the ${kind} key is damaged; try Node`);
}
