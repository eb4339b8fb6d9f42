// Verifies a document whose signer you do not know beforehand, but whose certificate must chain to your CA.
// The file CA holds one root certificate in PEM, or a bundle of them.
// Usage: deno run --allow-read examples/ca-chain/main.ts CA FILE
import type { XmlElement, XmlSource } from "@canonxml/c14n";
import { verify } from "@canonxml/c14n/dsig";
import { certifiedSigners } from "./chain.ts";

/** The signed document, and the subject of the certificate that signed it. What that subject may do is your decision. */
export async function verifyUnderCa(
  document: XmlSource,
  ca: string,
  now = new Date(),
): Promise<{ signer: string; root: XmlElement }> {
  const subjects = new Map<unknown, string>();
  const signatures = await verify(document, {
    async findKeys({ certificates }) {
      const signers = await certifiedSigners(certificates, ca, now);
      for (const signer of signers) subjects.set(signer.rawData, signer.subject);
      return signers.map((signer) => signer.rawData);
    },
  });

  const [{ key, references }] = signatures;
  const root = references.find(({ uri }) => uri === "")?.element;
  if (signatures.length !== 1 || !root) throw new Error("The document must have one signature, which covers all of it");
  return { signer: subjects.get(key)!, root };
}

if (import.meta.main) {
  const [ca, file] = Deno.args;
  const { signer, root } = await verifyUnderCa(Deno.readFileSync(file), Deno.readTextFileSync(ca));
  console.log(`${signer} signed <${root.name}>`);
}
