import assert from "node:assert/strict";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { canonicalizeToString } from "../mod.ts";
import { isInstalled, outputOf } from "../scripts/tools.ts";
import { simplifyXmlBasePath } from "../uri/resolve.ts";
import { CORPUS, hasSuites, SUITES } from "./support/outside.ts";

Deno.test("every row of C14N 1.1, Appendix A holds", { ignore: !hasSuites }, () => {
  const rows = JSON.parse(readFileSync(`${SUITES}/subsets/dot-segments.json`, "utf8"));
  assert.equal(rows.length, 64);
  for (const [path, simplified] of rows) assert.equal(simplifyXmlBasePath(path), simplified, path);
});

Deno.test(
  "real documents give the same bytes as xmllint",
  { ignore: !existsSync(CORPUS) || !isInstalled("xmllint") },
  () => {
    for (const path of readdirSync(CORPUS).filter((name) => name.endsWith(".xml")).map((name) => `${CORPUS}/${name}`)) {
      for (const algorithm of ["c14n", "exc-c14n"] as const) {
        const ours = canonicalizeToString(readFileSync(path), { algorithm, comments: true });
        assert(ours === outputOf(["xmllint", `--${algorithm}`, path]), `${path} differs under ${algorithm}`);
      }
    }
  },
);
