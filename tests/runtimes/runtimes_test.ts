import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, relative } from "node:path";
import { bundle } from "../../scripts/bundle.ts";
import { hasSuites, PROFILES, SUITES } from "../support/outside.ts";
import { CHROMIUM, HOSTS } from "./hosts.ts";
import { type Repertoire, repertoire } from "./repertoire.ts";

/** Each file below a folder, as its path from the folder's parent and its base64. */
function filesOf(folder: string) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map(({ parentPath, name }) => `${parentPath}/${name}`);
  return paths.map((path) => [relative(dirname(folder), path), readFileSync(path, "base64")]);
}

/** A module that runs the outside suites, with all their files inside it. */
function suitesModule() {
  const files = [SUITES, PROFILES].filter((folder) => existsSync(folder)).flatMap(filesOf);
  return `import { check } from ${JSON.stringify(`${SUITES}/check.ts`)};
    const files = new Map(${JSON.stringify(files)});
    const read = (path) => files.has(path) ? Uint8Array.from(atob(files.get(path)), (c) => c.charCodeAt(0)) : undefined;
    async function runSuites() {
      const problems = [];
      let ran = 0;
      for (const list of [...files.keys()].filter((path) => path.endsWith("/cases.json"))) {
        const beside = (path) => read(decodeURIComponent(new URL(path, "file:///" + list).pathname.slice(1)));
        for (const test of JSON.parse(new TextDecoder().decode(read(list)))) {
          const problem = await check(api, test, beside);
          if (problem) problems.push(test.id + ": " + problem);
          ran++;
        }
      }
      return { ran, problems };
    }`;
}

const script = await bundle(`
  import { api, runChecks } from "./tests/runtimes/checks.ts";
  import { repertoire } from "./tests/runtimes/repertoire.ts";
  ${hasSuites ? suitesModule() : "const runSuites = () => undefined;"}
  export async function main() {
    return { checks: await runChecks(), suites: await runSuites(), encodings: repertoire() };
  }`);

/** Deno's TextDecoder is the Encoding Standard's. */
const STANDARD = repertoire((encoding, bytes) => {
  const text = new TextDecoder(encoding).decode(bytes);
  return text.includes("\uFFFD") || (encoding === "shift_jis" && text.includes("\x80")) ? null : text.normalize();
});

/** Rare codes that a runtime's TextDecoder lacks, or has beyond the standard. docs/conformance.md lists them. */
const GAPS: Record<string, RegExp | undefined> = {
  Node: /^big5 ([89]...|a0..|a3[c-e].|c[678]..|f[a-e]..)$|^euc-jp 8ee[012]$/,
  workerd: /^gb\w+ 80$|^shift_jis f9..$/,
  Chromium: /^big5 88(62|64|a3|a5)$/,
};

for (const [host, run] of Object.entries(HOSTS)) {
  Deno.test(host, { ignore: host === "Chromium" && !CHROMIUM }, async ({ step }) => {
    const { checks, suites, encodings } = JSON.parse(await run(script));
    await step(`${checks.ran} checks`, () => assert.deepEqual(checks.problems, []));
    await step({
      name: `${suites?.ran ?? "no"} outside cases`,
      ignore: !suites,
      fn: () => assert.deepEqual(suites.problems, []),
    });
    await step("every byte and pair of the legacy encodings", () => {
      const found = encodings as Repertoire;
      const wrong = Object.keys(STANDARD).filter((key) =>
        found[key] !== STANDARD[key] && !(GAPS[host]?.test(key) && (found[key] === null || STANDARD[key] === null))
      );
      assert.deepEqual(wrong.slice(0, 20).map((key) => [key, found[key], STANDARD[key]]), []);
    });
  });
}

Deno.test("fromDom reads Chromium's DOM", { ignore: !CHROMIUM }, async () => {
  const page = await bundle(`
    import { problemsOf } from "./tests/dom/cases.ts";
    export const main = async () => problemsOf(new DOMParser());`);
  assert.deepEqual(JSON.parse(await HOSTS.Chromium(page)), []);
});
