// Prints the SHA-256 of a file's exclusive canonical form, in memory that does not grow with the file.
// Usage: deno run --allow-read examples/hash-large-file.ts FILE
import { createHash } from "node:crypto";
import { CanonicalizeStream, XmlError } from "@canonxml/c14n";

const [path] = Deno.args;
if (path === undefined) {
  console.error("Usage: hash-large-file.ts FILE");
  Deno.exit(2);
}

// WebCrypto can digest only what is in memory whole.
const hash = createHash("sha256");
const file = await Deno.open(path);
try {
  for await (const chunk of file.readable.pipeThrough(new CanonicalizeStream({ algorithm: "exc-c14n" }))) {
    hash.update(chunk);
  }
  console.log(hash.digest("base64"));
} catch (error) {
  if (!(error instanceof XmlError)) throw error;
  console.error(`${path}:${error.line}:${error.column}: ${error.message}`);
  Deno.exit(2);
}
