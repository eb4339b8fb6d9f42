import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { projectFile } from "../scripts/tools.ts";

const MAY_IMPORT: Record<string, string[]> = {
  base: [],
  uri: [],
  parser: ["base", "uri"],
  tree: ["base", "parser"],
  canon: ["base", "uri", "parser", "tree"],
  xpath: ["base", "parser", "tree"],
  dom: ["base", "parser", "tree"],
  keys: ["base", "parser", "tree"],
  edit: ["base", "parser", "tree", "canon"],
  dsig: ["base", "parser", "tree", "canon", "xpath", "keys", "edit"],
  xenc: ["base", "parser", "tree", "canon", "keys", "edit"],
  saml: ["base", "parser", "tree", "canon", "keys", "edit", "dsig", "xenc"],
  cli: ["base", "uri", "parser", "tree", "canon", "xpath", "keys", "edit", "dsig", "xenc", "deno.json", "node:"],
};

function modulesOf(folder: string) {
  const names = readdirSync(projectFile(folder), { recursive: true, encoding: "utf8" });
  const paths = names.map((name) => `${folder}/${name.replaceAll("\\", "/")}`);

  return paths.filter((path) => path.endsWith(".ts") && !path.includes("/node_modules/")).map((path) => {
    const code = readFileSync(projectFile(path), "utf8").replace(/\/\*[^]*?\*\/|^ *\/\/.*/gm, "");
    const imports = [...code.matchAll(/(?:^(?:import|export|}) ?[^"\n]*from |import\()"([^"]+)"/gm)]
      .map(([, specifier]) => specifier.startsWith(".") ? posix.join(path, "..", specifier) : specifier);
    return { path, code, imports };
  });
}

Deno.test("imports point one way, and only the command knows its runtime", () => {
  for (const [layer, allowed] of Object.entries(MAY_IMPORT)) {
    for (const { path, code, imports } of modulesOf(layer)) {
      assert.doesNotMatch(code, /\b(Deno\.|Buffer\b|eval\(|WebAssembly)/, path);
      for (const target of imports) {
        assert([layer, ...allowed].includes(target.split("/")[0].replace(/:.*/, ":")), `${path} imports ${target}`);
      }
    }
  }
});

Deno.test("imports make no circle, not even of types", () => {
  const modules = [...Object.keys(MAY_IMPORT), "bench", "fuzz", "scripts"].flatMap(modulesOf);
  const importsOf = new Map(modules.map(({ path, imports }) => [path, imports]));
  const cleared = new Set<string>();

  function visit(path: string, trail: string[]) {
    assert(!trail.includes(path), [...trail.slice(trail.indexOf(path)), path].join(" → "));
    if (cleared.has(path)) return;
    for (const target of importsOf.get(path) ?? []) visit(target, [...trail, path]);
    cleared.add(path);
  }
  for (const { path } of modules) visit(path, []);
});

Deno.test("package.json has the version of deno.json", () => {
  const [source, copy] = ["deno.json", "package.json"].map((name) =>
    JSON.parse(readFileSync(projectFile(name), "utf8")).version
  );
  assert.equal(copy, source, 'run "deno task build"');
});
