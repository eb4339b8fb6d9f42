import assert from "node:assert/strict";
import { covered } from "../../support/covered.ts";
import { expectFailure } from "../../support/expect.ts";
import { DSIG, filter, reference, signature } from "../../support/templates.ts";

const [A, B] = ['<a Id="a">1</a>', '<b Id="b">2</b>'];
const manifest = (uri: string, form: string) => `<Manifest xmlns="${DSIG}">${reference(uri, "", form)}</Manifest>`;
const check = (resource: string) =>
  covered(`<r>${A}${signature(reference("file", "", resource))}</r>`, {
    manifests: true,
    resolveReference: () => resource,
  });

Deno.test("Manifests are checked where the covered bytes are not one document", async () => {
  const options = { manifests: true, allow: ["xpath" as const] };
  for (const content of [manifest("#a", A) + manifest("#b", B), `text${manifest("#b", B)}`]) {
    const signed = signature(reference("", filter(["intersect", "/r/list/node()"]), content));
    const xml = `<r>${A}${B}<list>${content}</list>${signed}</r>`;
    assert.equal((await covered(xml, options)).at(-1), B);
    await expectFailure(() => covered(xml.replace(">2<", ">3<"), options), "digest", /"#b"/);
  }
});

Deno.test("a Manifest in bytes that cannot be read is refused, and other such bytes are not", async () => {
  for (const resource of [`<!DOCTYPE Manifest>${manifest("#a", A)}`, `<open>${manifest("#a", A)}`]) {
    await expectFailure(() => check(resource), "signature", /"file" covers a Manifest that cannot be checked/);
  }
  for (const resource of ["a < b", "<!DOCTYPE html><p>Manifest", "PK\x03\x04<Manifest>", "<Manifest/><Manifest/>"]) {
    assert.deepEqual(await check(resource), [resource]);
  }
});

Deno.test("a Manifest of another vocabulary is no reason to refuse a file", async () => {
  const files = [
    "<!DOCTYPE s><s><Manifest>tea</Manifest></s>",
    '<s:Manifest xmlns:s="ship"/>',
    "Add a <Manifest> & go",
  ];
  for (const resource of files) assert.deepEqual(await check(resource), [resource]);
});

Deno.test("a Manifest is found wherever it lies in a long file", async () => {
  for (let at = 65_480; at < 65_540; at++) {
    const resource = `${"<open>".padEnd(at)}${manifest("#a", A)}`;
    await expectFailure(() => check(resource), "signature", /cannot be checked/);
  }
});
