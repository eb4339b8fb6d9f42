import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { sign } from "../../../dsig/mod.ts";
import { inTemporaryFolder, projectFile } from "../../../scripts/tools.ts";
import { decode, encode } from "../../support/expect.ts";
import { identity } from "../../support/keys.ts";

const SAML = "urn:oasis:names:tc:SAML:2.0:";

Deno.test("the manual's SAML snippet names the Response's own subject", () =>
  inTemporaryFolder(async (folder) => {
    const [, snippet] = /```ts\n([^]*?)```/.exec(readFileSync(projectFile("docs/verifying.md"), "utf8"))!;
    const library = pathToFileURL(projectFile("dsig/mod.ts")).href;
    writeFileSync(`${folder}/snippet.ts`, snippet.replace("@canonxml/c14n/dsig", library));
    const { signedAssertion } = await import(pathToFileURL(`${folder}/snippet.ts`).href);

    const { privateKey: key, certificate } = await identity("P-256");
    const assertion = (name: string, advice = "") =>
      `<Assertion xmlns="${SAML}assertion" ID="${name}"><Subject>${name}</Subject><Advice>${advice}</Advice></Assertion>`;
    const subjectOf = async (xml: string) =>
      (await signedAssertion(encode(xml), certificate)).elements("Subject")[0].textContent;
    async function signed(...ids: string[]) {
      let xml = `<Response xmlns="${SAML}protocol" ID="r">${assertion("alice", assertion("bob"))}</Response>`;
      for (const id of ids) xml = decode(await sign(xml, { key, ids: [id] }));
      return xml;
    }

    for (const ids of [["bob", "r"], ["bob", "alice", "r"], ["bob", "alice"], ["r"]]) {
      assert.equal(await subjectOf(await signed(...ids)), "alice");
    }
    const onlyBob = await signed("bob");
    await assert.rejects(subjectOf(onlyBob), /no signature/);
    const moved = onlyBob.replace(/(<ds:Signature.*<\/ds:Signature>)(<\/Assertion><\/Advice>)/, "$2$1");
    await assert.rejects(subjectOf(moved), /Moved/);
  }));
