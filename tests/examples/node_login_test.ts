import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { DSIG } from "../../fuzz/properties/saml/encryption.ts";
import { assertionFor, ISSUER, responseAround, SAML, SERVICE } from "../../fuzz/properties/saml/responses.ts";
import { bundleExample } from "../../scripts/bundle.ts";
import { inTemporaryFolder, isInstalled } from "../../scripts/tools.ts";
import { freePort, withServer } from "../../scripts/server.ts";
import { signed, signer } from "../saml/kit.ts";

const METADATA = `<EntityDescriptor xmlns="${SAML}metadata" entityID="${ISSUER}"><IDPSSODescriptor>
  <KeyDescriptor><KeyInfo xmlns="${DSIG}"><X509Data>
    <X509Certificate>${signer.certificate.replace(/-----.*/g, "")}</X509Certificate>
  </X509Data></KeyInfo></KeyDescriptor>
  <SingleSignOnService Binding="${SAML}bindings:HTTP-Redirect" Location="${ISSUER}/sso"/>
</IDPSSODescriptor></EntityDescriptor>`;

async function logIn(origin: string) {
  const started = await fetch(`${origin}/login`, { redirect: "manual" });
  await started.text();
  assert(started.headers.get("location")!.startsWith(`${ISSUER}/sso?SAMLRequest=`));
  const [cookie, id] = /[^=]+=(\w+)/.exec(started.headers.get("set-cookie")!)!;

  const fit = (xml: string) =>
    xml.replaceAll('"_request"', `"${id}"`).replaceAll(SERVICE.consumerUrl, `${origin}/acs`)
      .replace(SERVICE.entityId, `${origin}/metadata`).replace(/NotBefore="[^"]*"/, "")
      .replaceAll('NotOnOrAfter="2030', 'NotOnOrAfter="2999');
  const SAMLResponse = btoa(fit(responseAround(await signed(fit(assertionFor("ada"))))));
  async function post(headers: Record<string, string>) {
    const response = await fetch(`${origin}/acs`, {
      method: "POST",
      headers,
      body: new URLSearchParams({ SAMLResponse }),
    });
    return `${response.status} ${await response.text()}`;
  }

  assert.match(await post({}), /^403/);
  assert.match(await post({ cookie: "__Host-request=_other" }), /^403/);
  assert.equal(await post({ cookie }), '200 Hello, ada\n{"role":["role of ada"]}');
  assert.equal(await post({ cookie }), "403 The login was refused");
  assert.match(await (await fetch(`${origin}/metadata`)).text(), /SPSSODescriptor/);
}

Deno.test(
  "the Node example logs a user in, once",
  { ignore: !isInstalled("node") },
  () =>
    inTemporaryFolder(async (cwd) => {
      const program = await bundleExample('import "./examples/node-login.mjs";', {
        platform: "node",
        ignoreAnnotations: true,
      });
      writeFileSync(`${cwd}/login.mjs`, program);
      writeFileSync(`${cwd}/provider.xml`, METADATA);

      const port = freePort();
      const origin = `http://127.0.0.1:${port}`;
      const command = ["node", "login.mjs", "provider.xml", origin];
      await withServer({ command, folder: cwd, port, log: () => {} }, () => logIn(origin));
    }),
);
