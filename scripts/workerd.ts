import { spawn } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { COMPATIBILITY_DATE, inTemporaryFolder, tool } from "./tools.ts";

interface WorkerSetup {
  readonly script: string;
  readonly variables?: Record<string, string>;
  readonly flags?: string[];
  /** Adds the binding COMPILER, which can compile WebAssembly. No deployed Worker has that. */
  readonly compiler?: boolean;
  /** A server on loopback that gets each request of the Worker's `fetch`, whatever its URL. */
  readonly upstreamPort?: number;
}

const START_MILLISECONDS = 20_000;

function freePort(): number {
  using listener = Deno.listen({ hostname: "127.0.0.1", port: 0 });
  return listener.addr.port;
}

/** Serves a Worker on loopback, in the real runtime, for as long as `use` takes. The Worker reaches no other host. */
export function withWorker<Result>(setup: WorkerSetup, use: (url: string) => Promise<Result>): Promise<Result> {
  return inTemporaryFolder(async (folder) => {
    const program = tool("workerd");
    const port = freePort();
    const variables = Object.entries(setup.variables ?? {});
    const outside = setup.upstreamPort
      ? `external = (address = "127.0.0.1:${setup.upstreamPort}", http = ())`
      : "network = (allow = [])";

    writeFileSync(join(folder, "worker.js"), setup.script);
    const bindings = variables.map(([name, text]) => `(name = "${name}", text = ${JSON.stringify(text)})`);
    if (setup.compiler) bindings.push('(name = "COMPILER", unsafeEval = void)');
    writeFileSync(
      join(folder, "config.capnp"),
      `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (
        services = [(name = "internet", ${outside}), (name = "main", worker = (
          modules = [(name = "worker.js", esModule = embed "worker.js")],
          bindings = [${bindings}],
          compatibilityDate = "${COMPATIBILITY_DATE}",
          compatibilityFlags = ${JSON.stringify(setup.flags ?? [])},
        ))],
        sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")],
      );`,
    );
    const args = ["serve", "config.capnp", ...setup.compiler ? ["--experimental"] : []];
    const server = spawn(program, args, { cwd: folder, stdio: ["ignore", "ignore", "inherit"] });
    const exited = once(server, "exit");
    try {
      await untilListening(port, () => server.exitCode !== null);
      return await use(`http://127.0.0.1:${port}/`);
    } finally {
      server.kill("SIGKILL");
      await exited;
    }
  });
}

async function untilListening(port: number, hasExited: () => boolean): Promise<void> {
  for (const end = Date.now() + START_MILLISECONDS; Date.now() < end && !hasExited();) {
    try {
      return (await Deno.connect({ hostname: "127.0.0.1", port })).close();
    } catch {
      await new Promise((resolve) => setTimeout(resolve, 50));
    }
  }
  throw new Error("workerd did not start");
}
