// One small document, with an enveloped signature by each common method.
import { sign } from "../../dsig/mod.ts";
import { identity, type KeyKind } from "../../tests/support/keys.ts";
import type { Signed } from "./trial.ts";

interface Method {
  readonly method: string;
  readonly kind: KeyKind;
  readonly padding?: "pss";
}

const DOCUMENT = '<order xmlns="urn:example:orders"><item>Tea</item></order>';

const METHODS: Method[] = [
  { method: "RSA", kind: "RSA" },
  { method: "RSA-PSS", kind: "RSA", padding: "pss" },
  { method: "ECDSA", kind: "P-256" },
  { method: "Ed25519", kind: "Ed25519" },
];

export function signedDocuments(): Promise<Signed[]> {
  return Promise.all(METHODS.map(async ({ method, kind, padding }) => {
    const { privateKey, certificate } = await identity(kind);
    const xml = new TextDecoder().decode(await sign(DOCUMENT, { key: privateKey, certificate, padding }));
    const changed = xml.replace(">Tea<", ">Gin<");
    return { method, xml, changed, certificate };
  }));
}
