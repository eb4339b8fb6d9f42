import assert from "node:assert/strict";
import { sign, type SignaturePlace } from "../../dsig/mod.ts";
import { bundleExample } from "../../scripts/bundle.ts";
import { withWorker } from "../../scripts/workerd.ts";
import { decode } from "../support/expect.ts";
import { identity } from "../support/keys.ts";

const NAMESPACES = 'xmlns="urn:oasis:names:tc:SAML:2.0:metadata" xmlns:ds="http://www.w3.org/2000/09/xmldsig#"';
const CURRENT = 'validUntil="2999-01-01T00:00:00Z"';
const EXPIRED = 'validUntil="2001-01-01T00:00:00Z"';

const key = (use: string, text: string) =>
  `<KeyDescriptor use="${use}"><ds:KeyInfo><ds:X509Data><ds:X509Certificate>\n${text}\n</ds:X509Certificate>` +
  "</ds:X509Data></ds:KeyInfo></KeyDescriptor>";
const entity = (name: string | number, more = "") =>
  `<EntityDescriptor entityID="urn:idp:${name}" ${more}><IDPSSODescriptor>` +
  `${key("signing", `S${name}`)}${
    key("encryption", "E")
  }<SingleSignOnService Binding="urn:post" Location="urn:at:${name}"/>` +
  "</IDPSSODescriptor></EntityDescriptor>";
const ENTITIES = Array.from({ length: 2000 }, (_, index) => entity(index)).join("\n");

Deno.test("the feed Worker finds one provider in workerd, and only in a sound feed", async () => {
  const { privateKey, certificate } = await identity("P-256");
  const signedFeed = async (content: string, validity = CURRENT, place: SignaturePlace = { firstIn: { id: "f" } }) => {
    const xml = `<EntitiesDescriptor ${NAMESPACES} ID="f" ${validity}>${content}</EntitiesDescriptor>`;
    return decode(await sign(xml, { key: privateKey, ids: ["f"], place }));
  };

  let served: string | undefined;
  await using server = Deno.serve(
    { hostname: "127.0.0.1", port: 0, onListen() {} },
    () => new Response(served, { status: served ? 200 : 503 }),
  );
  const setup = {
    script: await bundleExample('export { default } from "./examples/feed-worker/worker.ts";'),
    variables: { FEED_URL: `http://127.0.0.1:${server.addr.port}/`, FEED_CERTIFICATE: certificate },
    upstreamPort: server.addr.port,
  };

  await withWorker(setup, async (url) => {
    async function ask(feed: string | undefined, entityID = "urn:idp:7") {
      served = feed;
      const response = await fetch(`${url}?${new URLSearchParams({ entityID })}`);
      return [response.status, await response.json()];
    }

    const sound = await signedFeed(ENTITIES);
    const found = {
      entityID: "urn:idp:7",
      signOn: [{ binding: "urn:post", location: "urn:at:7" }],
      certificates: ["S7"],
    };
    assert.deepEqual(await ask(sound), [200, found]);
    assert.deepEqual(await ask(await signedFeed(ENTITIES, CURRENT, { lastIn: { id: "f" } })), [200, found]);

    const slippedIn = sound.replace("</ds:Signature>", `<ds:Object>${entity("new")}</ds:Object>$&`);
    assert.equal((await ask(slippedIn, "urn:idp:new"))[0], 404);
    assert.equal((await ask(await signedFeed(entity(7, EXPIRED))))[0], 404);
    assert.equal((await ask(sound, ""))[0], 400);

    const group = (validity: string, content: string) =>
      `<EntitiesDescriptor ${validity}>${content}</EntitiesDescriptor>`;
    const expiredRole = `<IDPSSODescriptor ${EXPIRED}>${key("signing", "old")}</IDPSSODescriptor>`;
    const current = [
      group(EXPIRED, entity(6)) + group(CURRENT, entity(7)),
      entity(7).replace("<IDPSSODescriptor>", `${expiredRole}$&`),
    ];
    for (const content of current) assert.deepEqual(await ask(await signedFeed(content)), [200, found]);

    const expired = [
      group(EXPIRED, group(CURRENT, entity(7))),
      entity(7).replace("<IDPSSODescriptor", `$& ${EXPIRED}`),
    ];
    for (const content of expired) assert.equal((await ask(await signedFeed(content)))[0], 404);

    const unsound = [
      sound.replace("urn:at:1999", "urn:at:elsewhere"),
      sound.slice(0, sound.length / 2),
      await signedFeed(entity(7), EXPIRED),
      await signedFeed(entity(7), ""),
      await signedFeed(entity(7) + entity(7)),
      undefined,
    ];
    for (const feed of unsound) {
      assert.deepEqual(await ask(feed), [502, { error: "The feed cannot be read or trusted" }]);
    }
  });
});
