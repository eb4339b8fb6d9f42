// Runs the in-process jobs on Bun or in workerd, from one bundle that holds the peers and the documents.
import { Buffer } from "node:buffer";
import { writeFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { join } from "node:path";
import { bundle } from "../scripts/bundle.ts";
import { inTemporaryFolder, outputOf, tool } from "../scripts/tools.ts";
import { withWorker } from "../scripts/workerd.ts";
import type { BenchDocument, Row } from "./measure.ts";
import { installPeers } from "./processes.ts";

const PEERS = ["libxml2-wasm", "@xmldom/xmldom", "xml-crypto"] as const;

/** xml-crypto is CommonJS, and requires Node's modules. */
const REQUIRE = `import * as crypto$ from "node:crypto"; import * as util$ from "node:util";
  const require = (name) => ({ crypto: crypto$, util: util$ })[name.replace("node:", "")];`;
/** A Worker may not compile WebAssembly, which libxml2-wasm does as it loads. A local binding lends it a compiler. */
const WORKER = `export default {
  async fetch(_, { COMPILER }) {
    WebAssembly.Module = function (bytes) { return COMPILER.newWasmModule(bytes); };
    WebAssembly.instantiate = async (bytes, imports) => ({ instance: new WebAssembly.Instance(COMPILER.newWasmModule(bytes), imports) });
    return Response.json(await main());
  },
};`;

export async function* runElsewhere(runtime: string, documents: BenchDocument[], only: string): AsyncGenerator<Row> {
  if (runtime !== "bun" && runtime !== "workerd") throw new TypeError("--runtime must be bun or workerd");
  const encoded = documents.map(({ name, bytes }) => [name, Buffer.from(bytes).toString("base64")]);
  const source = `import { JOBS, runJobs } from "./bench/jobs/jobs.ts"; import { loadPeers } from "./bench/peers.ts";
    async function main() {
      const decode = ([name, text]) => ({ name, bytes: Uint8Array.from(atob(text), (c) => c.charCodeAt(0)) });
      return Array.fromAsync(runJobs(JOBS, ${JSON.stringify(encoded)}.map(decode), await loadPeers(), ${
    JSON.stringify(only)
  }));
    }
    ${runtime === "bun" ? "console.log(JSON.stringify(await main()));" : WORKER}`;

  yield* await inTemporaryFolder<Row[]>(async (folder) => {
    const options = {
      nodePaths: [installPeers(folder, PEERS)],
      external: [...builtinModules, "node:*"],
      target: "esnext",
    };
    // Its modules await in a cycle, which never settles behind a bundled import() unless they are first made into one.
    const libxml2 = join(folder, "libxml2.mjs"), define = { "globalThis.process": "undefined" };
    writeFileSync(libxml2, await bundle('export * from "libxml2-wasm";', { ...options, define }));
    const script = await bundle(source, { ...options, alias: { "libxml2-wasm": libxml2 }, banner: { js: REQUIRE } });
    if (runtime === "workerd") {
      return await withWorker(
        { script, flags: ["nodejs_compat", "enable_weak_ref"], compiler: true },
        async (url) => (await fetch(url)).json(),
      );
    }
    writeFileSync(join(folder, "bench.mjs"), script);
    return JSON.parse(outputOf([tool("bun"), "bench.mjs"], folder));
  });
}
