import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { sign } from "../../dsig/mod.ts";
import { bundle } from "../../scripts/bundle.ts";
import { withWorker } from "../../scripts/workerd.ts";
import { decode } from "../support/expect.ts";
import { identity } from "../support/keys.ts";

const SAML = "urn:oasis:names:tc:SAML:2.0";
const assertion = (id: string, user: string) =>
  `<Assertion xmlns="${SAML}:assertion" ID="${id}"><Issuer>idp</Issuer><Subject><NameID>${user}</NameID></Subject></Assertion>`;
const RESPONSE = `<Response xmlns="${SAML}:protocol" ID="r">${assertion("a", "ann@example.org")}</Response>`;

Deno.test("the example Worker answers real requests in workerd", async () => {
  const { privateKey: key, certificate } = await identity();
  const script = await bundle('export { default } from "./examples/worker/worker.ts";');
  const signed = decode(await sign(RESPONSE, { key, ids: ["a"], place: { after: { localName: "Issuer" } } }));
  const advice = decode(await sign(assertion("b", "bob"), { key, ids: ["b"] }));
  const form = (xml: string | Uint8Array) => new URLSearchParams({ SAMLResponse: Buffer.from(xml).toString("base64") });

  await withWorker({ script, variables: { IDP_CERTIFICATE: certificate } }, async (url) => {
    const post = async (body?: BodyInit) => {
      const response = await fetch(url, { method: body ? "POST" : "GET", body });
      const { subject, error = "" } = await response.json();
      assert.doesNotMatch(error, /untrustedBytes|option|allow|limits\./);
      return [response.status, subject];
    };
    const accepted = [
      signed,
      await sign(RESPONSE.replace("</Subject>", `$&<Advice>${advice}</Advice>`), { key, ids: ["r"] }),
      await sign(RESPONSE, { key, ids: ["r"] }),
      signed.replace("<Assertion", `${assertion("b", "admin")}$&`),
    ];
    for (const xml of accepted) assert.deepEqual(await post(form(xml)), [200, "ann@example.org"]);

    const refused: [BodyInit | undefined, number][] = [
      [form(signed.replace("ann@", "admin@")), 403],
      [form(RESPONSE), 403],
      [form(`<!DOCTYPE Response>${signed}`), 403],
      [form("<a>".repeat(3000)), 400],
      [form("<Response"), 400],
      [new URLSearchParams({ SAMLResponse: "%" }), 400],
      [new URLSearchParams({ other: "1" }), 400],
      ["plain text", 415],
      [undefined, 405],
      [form("x".repeat(200_000)), 413],
    ];
    for (const [body, status] of refused) assert.deepEqual(await post(body), [status, undefined]);
  });
});
