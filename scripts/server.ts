import { spawn } from "node:child_process";
import { once } from "node:events";
import process from "node:process";
import { setTimeout } from "node:timers/promises";

interface ServerSetup {
  readonly command: string[];
  readonly folder: string;
  /** An address on loopback. */
  readonly hostname?: string;
  readonly port: number;
  readonly variables?: Record<string, string>;
  /** Takes the program's output. Without it, errors go to the terminal. */
  readonly log?: (text: string) => void;
}

const START_MILLISECONDS = 20_000;

export function freePort(hostname = "127.0.0.1"): number {
  using listener = Deno.listen({ hostname, port: 0 });
  return listener.addr.port;
}

/** Runs a program that listens on the port, for as long as `use` takes. */
export async function withServer<Result>(setup: ServerSetup, use: () => Promise<Result>): Promise<Result> {
  const { command: [program, ...args], hostname = "127.0.0.1", port, log } = setup;
  const server = spawn(program, args, {
    cwd: setup.folder,
    env: { ...process.env, ...setup.variables },
    stdio: log ? ["ignore", "pipe", "pipe"] : ["ignore", "ignore", "inherit"],
  });
  const closed = once(server, "close");
  for (const output of [server.stdout, server.stderr]) output?.setEncoding("utf8").on("data", log!);

  try {
    const end = Date.now() + START_MILLISECONDS;
    while (!await isListening(hostname, port)) {
      if (server.exitCode !== null || Date.now() > end) throw new Error(`${program} did not start`);
      await setTimeout(50);
    }
    return await use();
  } finally {
    server.kill("SIGKILL");
    await closed;
  }
}

async function isListening(hostname: string, port: number): Promise<boolean> {
  try {
    (await Deno.connect({ hostname, port })).close();
    return true;
  } catch {
    return false;
  }
}
