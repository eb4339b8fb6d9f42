import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { bundle } from "../../scripts/bundle.ts";

/** Ceilings against growth, in bytes minified and gzipped. docs/performance.md has the sizes. */
const IMPORTS = [
  { name: "canonicalize", entry: "./mod.ts", ceiling: 30_000, without: /XPath expression|ReadableStream|crypto/ },
  {
    name: "verify",
    entry: "./dsig/mod.ts",
    ceiling: 49_000,
    without: /X509Certificate>|Modulus|ReadableStream|getReader|BEGIN CERTIFICATE-/,
  },
  { name: "verifyResponse", entry: "./saml/mod.ts", ceiling: 58_000, without: /AuthnRequest|BEGIN CERTIFICATE-/ },
];

for (const { name, entry, ceiling, without } of IMPORTS) {
  Deno.test(`importing ${name} brings only what it needs`, async () => {
    const code = await bundle(`export { ${name} } from "${entry}";`, { minify: true }),
      size = gzipSync(code, { level: 9 }).length;
    console.log(`${name}: ${size} bytes`);
    assert(size <= ceiling);
    assert.equal(without.exec(code)?.[0], undefined);
  });
}
