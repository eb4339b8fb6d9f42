import assert from "node:assert/strict";
import { sign as nodeSign } from "node:crypto";
import { prepareSignature, sign, signTemplate } from "../../../dsig/mod.ts";
import { decode, expectFailure } from "../../support/expect.ts";
import { identity } from "../../support/keys.ts";

const algorithm = "http://www.w3.org/2001/04/xmldsig-more#rsa-sha256";
const SOURCE = '<r><a Id="a">1</a></r>';
const { privateKey: key, certificate } = await identity("RSA");

function finish(template: Uint8Array | string, value: Uint8Array) {
  return signTemplate(template, { certificate, signer: { algorithm, sign: () => value } });
}

Deno.test("a signature made in two steps is the one that sign makes", async () => {
  const shape = { certificate, ids: ["a", "o"], objects: [{ id: "o", content: "<time>noon</time>" }] };
  for (const source of [SOURCE, await sign('<r><a Id="a"/><b Id="b"/></r>', { key, ids: ["b"] })]) {
    const { template, data } = await prepareSignature(source, { algorithm, ...shape });
    assert.deepEqual(await finish(template, nodeSign("sha256", data, key)), await sign(source, { key, ...shape }));
  }
});

Deno.test("the second step refuses another value, and a template that has changed", async () => {
  const { template, data } = await prepareSignature(SOURCE, { algorithm, certificate });
  const value = nodeSign("sha256", data, key);

  await expectFailure(() => finish(template, nodeSign("sha256", data.slice(1), key)), "signature", /did not hash/);
  await expectFailure(() => finish(decode(template).replace(">1<", ">2<"), value), "signature", /does not match/);
});

Deno.test("the first step makes every check that needs no key", async () => {
  const curve = await identity("P-256");
  await expectFailure(
    () => prepareSignature(SOURCE, { algorithm, certificate: curve.certificate }),
    "signature",
    /fit/,
  );
  for (const options of [{}, { algorithm: "RS256" }, { algorithm, key }, { algorithm, ids: [] }, undefined]) {
    await assert.rejects(prepareSignature(SOURCE, options as never), TypeError);
  }
});
