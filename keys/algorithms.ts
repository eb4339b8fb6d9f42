// The hashes and signature methods of XML Signature 1.1, section 6, and of RFC 9231.

export const DSIG = "http://www.w3.org/2000/09/xmldsig#";
const MORE_2001 = "http://www.w3.org/2001/04/xmldsig-more#";
export const MORE_2007 = "http://www.w3.org/2007/05/xmldsig-more#";
export const XMLENC = "http://www.w3.org/2001/04/xmlenc#";
/** RSA-PSS with its hash and salt given as parameters. */
export const RSA_PSS = `${MORE_2007}rsa-pss`;

/** A hash function, by its name in WebCrypto. */
export type Hash = "SHA-1" | "SHA-256" | "SHA-384" | "SHA-512";

export const HASHES: Record<Hash, { readonly uri: string; readonly bytes: number }> = {
  "SHA-1": { uri: `${DSIG}sha1`, bytes: 20 },
  "SHA-256": { uri: `${XMLENC}sha256`, bytes: 32 },
  "SHA-384": { uri: `${MORE_2001}sha384`, bytes: 48 },
  "SHA-512": { uri: `${XMLENC}sha512`, bytes: 64 },
};
export const HASH_NAMES = /* @__PURE__ */ Object.keys(HASHES) as Hash[];

/** WebCrypto lacks SHA-224, so only the command has it. */
export type DigestName = Hash | "SHA-224";

export function digestUri(name: DigestName): string {
  return name === "SHA-224" ? `${MORE_2001}sha224` : HASHES[name].uri;
}

/** A signature scheme, by its name in WebCrypto. */
export type Scheme = "RSASSA-PKCS1-v1_5" | "RSA-PSS" | "ECDSA" | "Ed25519" | "HMAC";

export interface SignatureMethod {
  readonly uri: string;
  readonly scheme: Scheme;
  /** For Ed25519 this is the hash that is built into it. */
  readonly hash: Hash;
  /** For RSA-PSS, if it is not the length of the hash. */
  readonly saltLength?: number;
}

/** A SignatureMethod that WebCrypto lacks. Only the caller's own code can use it. */
export interface ForeignMethod {
  readonly uri: string;
  readonly scheme?: undefined;
}

function methodsWith(hash: Hash): SignatureMethod[] {
  const name = hash.replace("SHA-", "sha"), base = hash === "SHA-1" ? DSIG : MORE_2001;
  return [
    { uri: `${base}rsa-${name}`, scheme: "RSASSA-PKCS1-v1_5", hash },
    { uri: `${MORE_2007}${name}-rsa-MGF1`, scheme: "RSA-PSS", hash },
    { uri: `${MORE_2001}ecdsa-${name}`, scheme: "ECDSA", hash },
    { uri: `${base}hmac-${name}`, scheme: "HMAC", hash },
  ];
}

export const SIGNATURE_METHODS: readonly SignatureMethod[] = [
  .../* @__PURE__ */ HASH_NAMES.flatMap(methodsWith),
  { uri: "http://www.w3.org/2021/04/xmldsig-more#eddsa-ed25519", scheme: "Ed25519", hash: "SHA-512" },
];
