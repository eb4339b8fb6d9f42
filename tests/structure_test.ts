import assert from "node:assert/strict";
import { readdirSync, readFileSync } from "node:fs";
import { posix } from "node:path";
import { projectFile } from "../scripts/tools.ts";

const MAY_IMPORT: Record<string, string[]> = {
  uri: [],
  parser: ["uri"],
  canon: ["parser", "uri"],
  xpath: ["parser"],
  dsig: ["canon", "xpath", "parser"],
  cli: ["dsig", "canon", "xpath", "parser", "uri", "deno.json", "node:"],
};

Deno.test("imports point one way, and only the command knows its runtime", () => {
  for (const [layer, allowed] of Object.entries(MAY_IMPORT)) {
    const names = readdirSync(projectFile(layer), { recursive: true, encoding: "utf8" }).filter((name) =>
      name.endsWith(".ts")
    );
    for (const path of names.map((name) => `${layer}/${name.replaceAll("\\", "/")}`)) {
      const code = readFileSync(projectFile(path), "utf8").replace(/\/\*[^]*?\*\/|^ *\/\/.*/gm, "");
      assert.doesNotMatch(code, /\b(Deno\.|Buffer\b|eval\(|WebAssembly)/, path);
      for (const [, specifier] of code.matchAll(/(?:^(?:import|export|}) ?[^"\n]*from |import\()"([^"]+)"/gm)) {
        const target = specifier.startsWith(".")
          ? posix.join(path, "..", specifier).split("/")[0]
          : specifier.replace(/:.*/, ":");
        assert([layer, ...allowed].includes(target), `${path} imports ${specifier}`);
      }
    }
  }
});

Deno.test("package.json has the version of deno.json", () => {
  const [source, copy] = ["deno.json", "package.json"].map((name) =>
    JSON.parse(readFileSync(projectFile(name), "utf8")).version
  );
  assert.equal(copy, source, 'run "deno task build"');
});
