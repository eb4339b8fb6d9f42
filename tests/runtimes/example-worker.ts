import { readFileSync } from "node:fs";
import { bundleExample } from "../../scripts/bundle.ts";
import { freePort } from "../../scripts/server.ts";
import { projectFile } from "../../scripts/tools.ts";
import { withWorker } from "../../scripts/workerd.ts";
import { SERVICE_KEYS } from "../providers/parties.ts";

const wrangler = JSON.parse(
  readFileSync(projectFile("examples/worker/wrangler.jsonc"), "utf8").replace(/^ *\/\/.*/gm, ""),
);
const script = await bundleExample(
  `export * from "./examples/worker/${wrangler.main}"; export { default } from "./examples/worker/${wrangler.main}";`,
  { external: ["cloudflare:workers"] },
);

/** Serves examples/worker with the bindings and flags of its wrangler.jsonc. `log` gives what it has logged so far. */
export function withExampleWorker(
  settings: Record<string, string>,
  use: (url: string, log: () => string) => Promise<void>,
) {
  const port = freePort();
  const bindings: { name: string; class_name: string }[] = wrangler.durable_objects.bindings;
  let log = "";

  return withWorker({
    script,
    port,
    flags: wrangler.compatibility_flags,
    durableObjects: Object.fromEntries(bindings.map(({ name, class_name }) => [name, class_name])),
    variables: {
      ...wrangler.vars,
      ORIGIN: `http://127.0.0.1:${port}`,
      CERTIFICATE: SERVICE_KEYS.certificate,
      PRIVATE_KEY: SERVICE_KEYS.privateKey,
      ...settings,
    },
    log: (text) => log += text,
  }, (url) => use(url, () => log));
}
