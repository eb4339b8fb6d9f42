// Who signs, and in which of their many forms the keys are given.
import { constants, createPrivateKey, createPublicKey, createSecretKey, sign, verify } from "node:crypto";
import fc from "fast-check";
import type { ExternalSigner, Hash, KeyInput, SignOptions, TrustedKey, VerifyOptions } from "../../../dsig/mod.ts";
import { identity, type KeyKind } from "../../../tests/support/keys.ts";

type Identity = Awaited<ReturnType<typeof identity>>;

export const SECRET: Uint8Array<ArrayBuffer> = new TextEncoder().encode("a secret that only the fuzzer has");

const MORE = "http://www.w3.org/2001/04/xmldsig-more#";
const ED25519 = "http://www.w3.org/2021/04/xmldsig-more#eddsa-ed25519";

const PRIVATE_FORMS = {
  "PEM": ({ privateKey }) => privateKey,
  "DER": ({ pkcs8 }) => pkcs8,
  "JWK": ({ privateJwk }) => privateJwk,
  "JSON": ({ privateJwk }) => JSON.stringify(privateJwk),
  "CryptoKey": ({ pair }) => pair.privateKey,
  "KeyObject": ({ privateKey }) => createPrivateKey(privateKey),
  "PKCS #1 or SEC 1": ({ privateKey, privateJwk: { kty } }) =>
    kty === "OKP"
      ? privateKey
      : createPrivateKey(privateKey).export({ format: "pem", type: kty === "RSA" ? "pkcs1" : "sec1" }),
} satisfies Record<string, (owner: Identity) => KeyInput>;

const PUBLIC_FORMS = {
  "certificate": ({ certificate }) => certificate,
  "DER": ({ certificateDer }) => certificateDer,
  "pasted": ({ certificate }) => `"${certificate.replace(/-----.*/g, "").trim().replaceAll("\n", "&#13;\\n")}"`,
  "PEM": ({ publicKey }) => publicKey,
  "JWK": ({ publicJwk }) => publicJwk,
  "JSON": ({ publicJwk }) => new TextEncoder().encode(JSON.stringify(publicJwk)),
  "CryptoKey": ({ pair }) => pair.publicKey,
  "KeyObject": ({ publicKey }) => createPublicKey(publicKey),
} satisfies Record<string, (owner: Identity) => KeyInput>;

export interface Signer {
  kind: KeyKind | "HMAC";
  digest: Hash;
  pss: boolean;
  /** Whether the certificate goes into KeyInfo. */
  certified: boolean;
  /** An external signer may use SHA-224, which only `verifySignature` can check. */
  privateForm: keyof typeof PRIVATE_FORMS | "external" | "external, in DER" | "external, with SHA-224";
  publicForm: keyof typeof PUBLIC_FORMS | "verifySignature" | "findKeys";
}

const keysOf = <Table extends object>(table: Table): (keyof Table)[] => Object.keys(table) as (keyof Table)[];

/** The cheap kinds of key are the common ones. */
export const signers: fc.Arbitrary<Signer> = fc.record({
  kind: fc.oneof(
    { weight: 6, arbitrary: fc.constantFrom<Signer["kind"][]>("HMAC", "HMAC", "Ed25519", "P-256") },
    { weight: 2, arbitrary: fc.constantFrom<Signer["kind"][]>("RSA", "RSA", "RSA-1024", "P-384") },
  ),
  digest: fc.constantFrom<Hash[]>("SHA-256", "SHA-256", "SHA-384", "SHA-512", "SHA-1"),
  pss: fc.boolean(),
  certified: fc.boolean(),
  privateForm: fc.constantFrom<Signer["privateForm"][]>(
    ...keysOf(PRIVATE_FORMS),
    "external",
    "external, in DER",
    "external, with SHA-224",
  ),
  publicForm: fc.constantFrom<Signer["publicForm"][]>(...keysOf(PUBLIC_FORMS), "verifySignature", "findKeys"),
}).filter(isPossible);

/** Deno cannot use P-384 with SHA-1, and 1,024 bits have no room for SHA-512 with its salt. */
function isPossible({ kind, digest, pss }: Signer): boolean {
  return !(kind === "P-384" && digest === "SHA-1") && !(kind === "RSA-1024" && pss && digest === "SHA-512");
}

export const ALLOW_ALL = ["sha1", "xpath", "doctype", "weak-keys"] as const;

export interface Credentials {
  readonly signing: SignOptions;
  readonly trust: VerifyOptions;
}

export async function credentialsOf(signer: Signer, name?: string): Promise<Credentials> {
  const { kind, digest, pss, certified, privateForm, publicForm } = signer;
  if (kind === "HMAC") {
    const hmacKey = await secretAs(privateForm, name ? SECRET.toReversed() : SECRET);
    return { signing: { allow: ALLOW_ALL, digest, hmacKey }, trust: { allow: ALLOW_ALL, hmacKey } };
  }

  const owner = await identity(kind, name);
  const form = PRIVATE_FORMS[privateForm as keyof typeof PRIVATE_FORMS];
  const padding = pss && kind.startsWith("RSA") ? "pss" : undefined;
  const means: SignOptions = form ? { key: form(owner), padding } : { signer: externalSigner(owner, signer) };

  const isOwnCheck = publicForm === "verifySignature" || means.signer?.algorithm.endsWith("224");
  const key = isOwnCheck
    ? ownCheck(owner)
    : PUBLIC_FORMS[publicForm === "findKeys" ? "certificate" : publicForm](owner);
  return {
    signing: { allow: ALLOW_ALL, digest, certificate: certified ? owner.certificate : undefined, ...means },
    trust: { allow: ALLOW_ALL, ...publicForm === "findKeys" ? { findKeys: () => [key] } : { keys: [key] } },
  };
}

async function secretAs(form: Signer["privateForm"], secret: Uint8Array<ArrayBuffer>): Promise<SignOptions["hmacKey"]> {
  if (form === "KeyObject") return createSecretKey(secret);
  if (form !== "CryptoKey") return secret;
  return await crypto.subtle.importKey("raw", secret, { name: "HMAC", hash: "SHA-256" }, true, ["sign", "verify"]);
}

function externalSigner({ privateKey: key }: Identity, { kind, privateForm }: Signer): ExternalSigner {
  if (kind === "Ed25519") return { algorithm: ED25519, sign: (data) => sign(null, data, key) };

  const hash = privateForm.endsWith("224") && kind.startsWith("RSA")
    ? "sha224"
    : kind === "P-384"
    ? "sha384"
    : "sha256";
  const dsaEncoding = privateForm.endsWith("DER") ? "der" : "ieee-p1363";
  return {
    algorithm: `${MORE}${kind.startsWith("RSA") ? "rsa" : "ecdsa"}-${hash}`,
    sign: (data) => Promise.resolve(sign(hash, data, { key, dsaEncoding })),
  };
}

/** Checks a value with node:crypto, by what its method's URI spells. */
export function ownCheck({ publicKey: key }: Identity, saltLength?: number): Exclude<TrustedKey, KeyInput> {
  return {
    verifySignature({ algorithm, data, signature }) {
      const bits = /sha(\d+)/.exec(algorithm)?.[1];
      const pss = /MGF1|pss/.test(algorithm) &&
        { padding: constants.RSA_PKCS1_PSS_PADDING, saltLength: saltLength ?? constants.RSA_PSS_SALTLEN_DIGEST };
      try {
        return verify(bits && `sha${bits}`, data, { key, dsaEncoding: "ieee-p1363", ...pss }, signature);
      } catch {
        return false;
      }
    },
  };
}
