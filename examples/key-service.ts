// Signs with an ECDSA key that stays in a key service. This service takes a SHA-256 digest by POST, and answers with
// the signature in DER. Put the call to your own KMS or HSM in its place.
// Usage: deno run --allow-read --allow-net examples/key-service.ts URL CERTIFICATE FILE
import type { XmlSource } from "@canonxml/c14n";
import { sign } from "@canonxml/c14n/dsig";

export function signByService(document: XmlSource, url: string, certificate: string): Promise<Uint8Array> {
  return sign(document, {
    // With the certificate, the answer is checked: a service that used another key is found out here.
    certificate,
    signer: {
      algorithm: "http://www.w3.org/2001/04/xmldsig-more#ecdsa-sha256",
      async sign(signedInfo) {
        const response = await fetch(url, { method: "POST", body: await crypto.subtle.digest("SHA-256", signedInfo) });
        const answer = await response.arrayBuffer();
        if (!response.ok) throw new Error(`The key service answered with the status ${response.status}`);
        return answer;
      },
    },
  });
}

if (import.meta.main) {
  const [url, certificate, file] = Deno.args;
  const signed = await signByService(Deno.readFileSync(file), url, Deno.readTextFileSync(certificate));
  console.log(new TextDecoder().decode(signed));
}
