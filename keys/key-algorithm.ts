// The AlgorithmIdentifier of a key (RFC 5280, 4.1.1.2).
import { contentOf, type DerValue, hexOf, OBJECT_ID, readSequence, SEQUENCE, writeValue } from "./der.ts";

const RSA = "2a864886f70d010101";
export const RSA_PSS = "2a864886f70d01010a";
export const EC = "2a8648ce3d0201";

/** Algorithms and curves by their object identifiers, also those that only a message will name. */
const TYPES: Partial<Record<string, string>> = {
  [RSA]: "RSA",
  [RSA_PSS]: "RSA",
  [EC]: "EC with an explicit or unknown curve",
  "2a8648ce380401": "DSA",
  "2b6570": "Ed25519",
  "2b6571": "Ed448",
  "2a8648ce3d030107": "P-256",
  "2b81040021": "P-224",
  "2b81040022": "P-384",
  "2b81040023": "P-521",
  "2b8104000a": "secp256k1",
  "2b2403030208010107": "brainpoolP256r1",
  "2b240303020801010b": "brainpoolP384r1",
  "2b240303020801010d": "brainpoolP512r1",
};
const NULL = [0x05, 0];
/** More bytes than any identifier of `TYPES` has. A stranger's can have megabytes. */
const OID_HEAD = 16;

export function readKeyType(identifier: Uint8Array | undefined): string {
  const [algorithm, parameters] = readSequence(identifier);
  const oid = oidOf(algorithm);
  const curve = oid === EC && parameters?.tag === OBJECT_ID ? TYPES[oidOf(parameters)] : undefined;
  return curve ?? TYPES[oid] ?? "unknown";
}

function oidOf(value: DerValue | undefined): string {
  return hexOf(contentOf(value, OBJECT_ID).subarray(0, OID_HEAD));
}

export function writeIdentifier(oid: string, parameters: ArrayLike<number>): Uint8Array {
  const bytes = oid.match(/../g)!.map((pair) => parseInt(pair, 16));
  return writeValue(SEQUENCE, writeValue(OBJECT_ID, bytes), parameters);
}

/** The one identifier under which every WebCrypto takes an RSA key. */
export function rsaIdentifier(): Uint8Array {
  return writeIdentifier(RSA, NULL);
}
