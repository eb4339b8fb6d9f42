// Writes the samples of both `warmUp` functions anew, signed with a key that is thrown away. Run it if they should
// reach more of the code.
import { writeFileSync } from "node:fs";
import { sign } from "../dsig/mod.ts";
import { encryptedData, encryptedKey } from "../fuzz/properties/saml/encryption.ts";
import { assertionFor, responseAround, signRoot } from "../fuzz/properties/saml/responses.ts";
import { identity } from "../tests/support/keys.ts";
import { projectFile } from "./tools.ts";

const { privateKey: key, certificate } = await identity();
const DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n';
const SCHEMA = 'xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"';
const TEXT = "Tea &amp; caf&#233;, thé&#13;\r\n";

function write(path: string, document: string): void {
  const constants = Object.entries({ CERTIFICATE: certificate, DOCUMENT: document })
    .map(([name, text]) => `export const ${name}: string =\n  ${JSON.stringify(text)};\n`);
  const note = "// Written by scripts/warm-up-samples.ts. The private key was thrown away.\n// deno-fmt-ignore-file\n";
  writeFileSync(projectFile(path), [note, ...constants].join("\n"));
}

const order = `${DECLARATION}<m:mail xmlns:m="urn:example:mail" xmlns="urn:example:order">
  <order Version="1" ID="o" ${SCHEMA}><item xsi:type="xs:string" name='a'>${TEXT}</item><paid/></order>
</m:mail>`;
write(
  "dsig/warm-up/sample.ts",
  new TextDecoder().decode(await sign(order, { key, ids: ["o"], inclusivePrefixes: "xs" })),
);

const assertion = assertionFor("sample")
  .replace(/(<saml:AttributeValue)>[^<]*/, `$1 ${SCHEMA} xsi:type="xs:string">${TEXT}`);
const data = encryptedData(await signRoot(assertion, { key, inclusivePrefixes: "xs" }), {
  secret: new Uint8Array(32),
  keyInfo: () => encryptedKey(new Uint8Array(3)),
});
const response = responseAround(`<saml:EncryptedAssertion>${data}</saml:EncryptedAssertion>`);
write("saml/warm-up/sample.ts", DECLARATION + await signRoot(response, { key }));
