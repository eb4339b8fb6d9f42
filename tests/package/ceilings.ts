import assert from "node:assert/strict";
import { gzipSync } from "node:zlib";
import { bundle } from "../../scripts/bundle.ts";

/** Ceilings against growth, in bytes minified and gzipped. docs/performance.md has the sizes. */
export const IMPORTS = [
  { name: "canonicalize", entry: "mod", ceiling: 30_000, without: /XPath expression|ReadableStream|crypto/ },
  {
    name: "verify",
    entry: "dsig/mod",
    ceiling: 49_000,
    without: /X509Certificate>|Modulus|ReadableStream|getReader|BEGIN CERTIFICATE-/,
  },
  { name: "verifyResponse", entry: "saml/mod", ceiling: 58_000, without: /AuthnRequest|BEGIN CERTIFICATE-/ },
];

export async function checkCeiling({ name, ceiling, without }: typeof IMPORTS[number], module: string) {
  const code = await bundle(`export { ${name} } from ${JSON.stringify(module)};`, { minify: true });
  const size = gzipSync(code, { level: 9 }).length;
  console.log(`${name}: ${size} bytes`);
  assert(size <= ceiling);
  assert.equal(without.exec(code)?.[0], undefined);
}
