// Runs the in-process jobs on Bun or in workerd, from one bundle that holds the peers and the documents.
import { Buffer } from "node:buffer";
import { builtinModules } from "node:module";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../deno.json" with { type: "json" };
import { bundle } from "../scripts/bundle.ts";
import { inTemporaryFolder, outputOf, tool } from "../scripts/tools.ts";
import { withWorker } from "../scripts/workerd.ts";
import type { BenchDocument, Row } from "./measure.ts";

const PEERS = ["libxml2-wasm", "@xmldom/xmldom", "xml-crypto"] as const;

/** xml-crypto is CommonJS, and requires Node's modules. */
const REQUIRE = `import * as crypto$ from "node:crypto"; import * as util$ from "node:util";
  const require = (name) => ({ crypto: crypto$, util: util$ })[name.replace("node:", "")];`;
/** workerd compiles no WebAssembly at run time, so libxml2-wasm is handed the module that it would compile. */
const PRECOMPILED = `import module$ from "./module.wasm";
  WebAssembly.instantiate = async (_, imports) => ({ module: module$, instance: new WebAssembly.Instance(module$, imports) });`;

export async function* runElsewhere(runtime: string, documents: BenchDocument[], only: string): AsyncGenerator<Row> {
  if (runtime !== "bun" && runtime !== "workerd") throw new TypeError("--runtime must be bun or workerd");
  const encoded = documents.map(({ name, bytes }) => [name, Buffer.from(bytes).toString("base64")]);
  const source = `import { JOBS, runJobs } from "./bench/jobs.ts"; import { loadPeers } from "./bench/peers.ts";
    async function main() {
      const decode = ([name, text]) => ({ name, bytes: Uint8Array.from(atob(text), (c) => c.charCodeAt(0)) });
      return Array.fromAsync(runJobs(JOBS, ${JSON.stringify(encoded)}.map(decode), await loadPeers(), ${
    JSON.stringify(only)
  }));
    }
    ${
    runtime === "bun"
      ? "console.log(JSON.stringify(await main()));"
      : "export default { fetch: async () => Response.json(await main()) };"
  }`;

  yield* await inTemporaryFolder<Row[]>(async (folder) => {
    outputOf([
      "npm",
      "install",
      "--prefix",
      folder,
      ...PEERS.map((name) => manifest.imports[name].replace("npm:", "")),
    ]);
    const script = await bundle(source, {
      nodePaths: [join(folder, "node_modules")],
      external: [...builtinModules, "node:*"],
      target: "esnext",
      // With this, libxml2-wasm takes workerd for a browser and does not look for files.
      define: runtime === "workerd" ? { "globalThis.process": "undefined", "import.meta.url": '"file:///"' } : {},
      banner: { js: runtime === "bun" ? REQUIRE : REQUIRE + PRECOMPILED },
    });
    if (runtime === "workerd") {
      const setup = { script, flags: ["nodejs_compat"], wasm: await libxml2Binary() };
      return await withWorker(setup, async (url) => (await fetch(url)).json());
    }
    writeFileSync(join(folder, "bench.mjs"), script);
    return JSON.parse(outputOf([tool("bun"), "bench.mjs"], folder));
  });
}

/** The package keeps its binary inside its JavaScript, and shows it only to `instantiate`. */
async function libxml2Binary(): Promise<Uint8Array> {
  const instantiate = WebAssembly.instantiate;
  let binary = new Uint8Array();
  WebAssembly.instantiate =
    ((bytes: Uint8Array<ArrayBuffer>, imports: WebAssembly.Imports) =>
      instantiate(binary = new Uint8Array(bytes), imports)) as typeof instantiate;
  await import("libxml2-wasm");
  WebAssembly.instantiate = instantiate;
  return binary;
}
