// The AlgorithmIdentifier of a key (RFC 5280, 4.1.1.2).
import type { Scheme } from "../algorithms.ts";
import { contentOf, type DerValue, hexOf, OBJECT_ID, readSequence, SEQUENCE, writeValue } from "./der.ts";
import { type KeyType, keyType } from "./key.ts";

const RSA = "2a864886f70d010101", RSA_PSS = "2a864886f70d01010a", EC = "2a8648ce3d0201";
const TYPES: Partial<Record<string, KeyType>> = {
  [RSA]: "RSA",
  [RSA_PSS]: "RSA",
  "2b6570": "Ed25519",
  "2a8648ce3d030107": "P-256",
  "2b81040022": "P-384",
  "2b81040023": "P-521",
};
const NULL = [0x05, 0];

export function readKeyAlgorithm(identifier: Uint8Array | undefined): { type: KeyType; scheme?: Scheme } {
  const [algorithm, parameters] = readSequence(identifier), oid = hexOf(contentOf(algorithm, OBJECT_ID));
  const type = keyType(TYPES[oid === EC && parameters?.tag === OBJECT_ID ? hexOf(parameters.content) : oid]);
  return { type, scheme: oid === RSA_PSS ? "RSA-PSS" : undefined };
}

function objectId(hex: string): Uint8Array {
  return writeValue(OBJECT_ID, hex.match(/../g)!.map((pair) => parseInt(pair, 16)));
}

/** The one identifier under which every WebCrypto takes an RSA key. */
export function rsaIdentifier(): Uint8Array {
  return writeValue(SEQUENCE, objectId(RSA), NULL);
}

export function ecIdentifier(curve: DerValue | undefined): Uint8Array {
  return writeValue(SEQUENCE, objectId(EC), writeValue(OBJECT_ID, contentOf(curve, OBJECT_ID)));
}
