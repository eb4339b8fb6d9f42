import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { freePort, withServer } from "./server.ts";
import { COMPATIBILITY_DATE, inTemporaryFolder, tool } from "./tools.ts";

interface WorkerSetup {
  readonly script: string;
  readonly variables?: Record<string, string>;
  readonly flags?: string[];
  /** For each binding, the exported class of its Durable Objects. */
  readonly durableObjects?: Record<string, string>;
  /** For a Worker that must be told its own address. By default it is any free port. */
  readonly port?: number;
  /** Takes what the Worker logs, which otherwise goes to the terminal. */
  readonly log?: (text: string) => void;
  /** Adds the binding COMPILER, which can compile WebAssembly. No deployed Worker has that. */
  readonly compiler?: boolean;
  /** A server on loopback that gets each request of the Worker's `fetch`, whatever its URL. */
  readonly upstreamPort?: number;
}

/** Serves a Worker on loopback, in the real runtime, for as long as `use` takes. The Worker reaches no other host. */
export function withWorker<Result>(setup: WorkerSetup, use: (url: string) => Promise<Result>): Promise<Result> {
  return inTemporaryFolder((folder) => {
    const program = tool("workerd");
    const port = setup.port ?? freePort();

    mkdirSync(join(folder, "storage"));
    writeFileSync(join(folder, "worker.js"), setup.script);
    writeFileSync(join(folder, "config.capnp"), configOf(setup, port));

    const command = [program, "serve", "config.capnp", ...setup.compiler ? ["--experimental"] : []];
    return withServer({ command, folder, port, log: setup.log }, () => use(`http://127.0.0.1:${port}/`));
  });
}

function configOf(setup: WorkerSetup, port: number): string {
  const variables = Object.entries(setup.variables ?? {});
  const objects = Object.entries(setup.durableObjects ?? {});
  const outside = setup.upstreamPort
    ? `external = (address = "127.0.0.1:${setup.upstreamPort}", http = ())`
    : "network = (allow = [])";

  const namespaces = objects.map(([name, type]) => `(className = "${type}", uniqueKey = "${name}", enableSql = true)`);
  const bindings = [
    ...variables.map(([name, text]) => `(name = "${name}", text = ${JSON.stringify(text)})`),
    ...objects.map(([name, type]) => `(name = "${name}", durableObjectNamespace = "${type}")`),
  ];
  if (setup.compiler) bindings.push('(name = "COMPILER", unsafeEval = void)');

  return `using Workerd = import "/workerd/workerd.capnp";
    const config :Workerd.Config = (
      services = [
        (name = "internet", ${outside}),
        (name = "storage", disk = (path = "storage", writable = true)),
        (name = "main", worker = (
          modules = [(name = "worker.js", esModule = embed "worker.js")],
          bindings = [${bindings}],
          durableObjectNamespaces = [${namespaces}],
          durableObjectStorage = (localDisk = "storage"),
          compatibilityDate = "${COMPATIBILITY_DATE}",
          compatibilityFlags = ${JSON.stringify(setup.flags ?? [])},
        )),
      ],
      sockets = [(name = "http", address = "127.0.0.1:${port}", http = (), service = "main")],
    );`;
}
