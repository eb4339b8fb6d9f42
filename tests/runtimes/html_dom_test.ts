import assert from "node:assert/strict";
import { bundle } from "../../scripts/bundle.ts";
import { CHROMIUM, HOSTS } from "./hosts.ts";

Deno.test("fromDom reads Chromium's templates, parser errors and named elements", { ignore: !CHROMIUM }, async () => {
  const page = await bundle(`
    import { htmlProblemsOf } from "./tests/dom/html-cases.ts";
    export const main = async () => htmlProblemsOf(new DOMParser());`);
  assert.deepEqual(JSON.parse(await HOSTS.Chromium(page)), []);
});
