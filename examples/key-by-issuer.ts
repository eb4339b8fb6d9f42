// Verifies a SAML response from any of thousands of providers. Only the certificates of its Issuer are read, so the
// number of providers costs no time. PROVIDERS is JSON: for each entityID, a list of certificates.
// Usage: deno run --allow-read examples/key-by-issuer.ts PROVIDERS FILE
import type { XmlElement, XmlNode, XmlSource } from "@canonxml/c14n";
import { ASSERTION, signedAssertion } from "./worker/signed-assertion.ts";

export async function assertionFrom(providers: Map<string, string[]>, response: XmlSource): Promise<XmlElement> {
  const signers: string[] = [];
  const assertion = await signedAssertion(response, {
    findKeys({ signature }) {
      // This Issuer is only a claim so far, which is good enough to choose the keys that must prove it.
      const issuer = issuerOf(signature.parent);
      signers.push(issuer);
      return providers.get(issuer) ?? [];
    },
  });

  // Otherwise one provider could sign a Response around an assertion in the name of another.
  if (signers.some((signer) => signer !== issuerOf(assertion))) throw new Error("The signer is not the Issuer");
  return assertion;
}

function issuerOf(node: XmlNode): string {
  const issuers = node.type === "element" ? node.elements("Issuer", ASSERTION) : [];
  if (issuers.length !== 1) throw new Error("What is signed must have one Issuer");
  return issuers[0].textContent;
}

if (import.meta.main) {
  const [list, file] = Deno.args;
  const providers = new Map<string, string[]>(Object.entries(JSON.parse(Deno.readTextFileSync(list))));
  console.log(`Signed by ${issuerOf(await assertionFrom(providers, Deno.readFileSync(file)))}`);
}
