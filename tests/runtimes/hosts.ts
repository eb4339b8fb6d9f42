// Each host runs a bundle that exports `main`, and returns what that resolves to, as JSON.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";
import { inTemporaryFolder, isInstalled, outputOf, tool } from "../../scripts/tools.ts";
import { withWorker } from "../../scripts/workerd.ts";

function inProcess(script: string, ...command: string[]) {
  return inTemporaryFolder((folder) => {
    writeFileSync(join(folder, "bundle.mjs"), script);
    const entry =
      'import { writeFileSync } from "node:fs"; import { main } from "./bundle.mjs"; writeFileSync("result", JSON.stringify(await main()));';
    writeFileSync(join(folder, "entry.mjs"), entry);
    outputOf([...command, "entry.mjs"], folder);
    return readFileSync(join(folder, "result"), "utf8");
  });
}

function inWorkerd(script: string) {
  const worker = `${
    script.replace(/export \{[^}]*\};\s*$/, "")
  }\nexport default { fetch: async () => Response.json(await main()) };`;
  return withWorker({ script: worker }, async (url) => (await fetch(url)).text());
}

export const CHROMIUM = process.env.CHROMIUM ??
  ["chromium", "chromium-browser", "google-chrome"].find((name) => isInstalled(name));
const PAGE = `<script type="module">
  const body = await import("/bundle.js").then(({ main }) => main()).then(JSON.stringify, String);
  await fetch("/", { method: "POST", body });
</script>`;
const PAGE_MILLISECONDS = 180_000;

function inChromium(script: string) {
  return inTemporaryFolder(async (profile) => {
    const result = Promise.withResolvers<string>();
    const server = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, async (request) => {
      if (request.method === "POST") result.resolve(await request.text());
      const [body, type] = request.url.endsWith(".js") ? [script, "javascript"] : [PAGE, "html"];
      return new Response(body, { headers: { "content-type": `text/${type}; charset=utf-8` } });
    });
    const browser = spawn(CHROMIUM!, [
      ...["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"],
      ...[
        "--disable-background-networking",
        "--disable-component-update",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
      ],
      // Chromium's sandbox does not start as root.
      ...process.getuid?.() === 0 ? ["--no-sandbox"] : [],
      `--user-data-dir=${profile}`,
      `http://127.0.0.1:${server.addr.port}/`,
    ], { stdio: "ignore" });
    const exited = once(browser, "exit").then(() => result.reject(new Error("Chromium ended without a result")));
    const timeout = setTimeout(() => browser.kill(), PAGE_MILLISECONDS);
    try {
      return await result.promise;
    } finally {
      clearTimeout(timeout);
      browser.kill();
      await Promise.all([exited, server.shutdown()]);
    }
  });
}

export const HOSTS: Record<string, (script: string) => Promise<string>> = {
  Deno: (script) => inProcess(script, Deno.execPath(), "run", "-A"),
  Bun: (script) => inProcess(script, tool("bun")),
  Node: (script) => inProcess(script, "node"),
  workerd: inWorkerd,
  Chromium: inChromium,
};
