import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import manifest from "../deno.json" with { type: "json" };
import { projectFile } from "../scripts/tools.ts";
import { brokenLinks } from "./support/links.ts";

const read = (path: string) => readFileSync(projectFile(path), "utf8");
const PAGES = readdirSync(projectFile("docs")).filter((name) => name.endsWith(".md")).map((name) => `docs/${name}`);

/** Types too, which no import shows at run time. */
function exportsOf(path: string): string[] {
  const code = read(path);
  const lists = code.match(/(?<=^export (type )?\{)[^}]*/gm) ?? [];
  const whole = code.match(/(?<=^export (type )?\* from ")[^"]*/gm) ?? [];
  return [
    ...lists.flatMap((list) => list.match(/\w+(?=\s*(,|$))/g)!),
    ...code.match(/(?<=^export (interface|type|class|const|(async )?function) )\w+/gm) ?? [],
    ...whole.flatMap((specifier) => exportsOf(join(dirname(path), specifier))),
  ];
}

Deno.test("the index lists every export under its entry point, and nothing else", () => {
  const sections = read("docs/exports.md").split(/^## /m).slice(1).map((section) => [
    /`(.*)`/.exec(section)![1],
    section.match(/(?<=^- \[`)\w+(?=`\]\()/gm)!.sort(),
  ]);
  const entries = Object.entries(manifest.exports).filter(([entry]) => entry !== "./cli")
    .map(([entry, path]) => [manifest.name + entry.slice(1), exportsOf(path).sort()]);
  assert.deepEqual(Object.fromEntries(sections), Object.fromEntries(entries));
});

Deno.test("every link of the manual leads somewhere", () => {
  const others = ["README.md", "examples/README.md", "examples/worker/README.md", "fuzz/README.md"];
  assert.deepEqual([...PAGES, ...others].map(projectFile).flatMap(brokenLinks), []);
});

Deno.test("the README leads to every page", () => {
  assert.deepEqual(PAGES.filter((page) => !read("README.md").includes(`(${page})`)), []);
});
