import { spawnSync } from "node:child_process";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export function projectFile(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

export async function withFile<Result>(
  parts: Iterable<Uint8Array | string>,
  use: (path: string) => Result | Promise<Result>,
): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "c14n-bench-")), path = join(folder, "document.xml");
  try {
    for (const part of parts) appendFileSync(path, part);
    return await use(path);
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export function isInstalled(...commands: string[]): boolean {
  return commands.every((command) => spawnSync(command, ["--version"]).status === 0);
}

export function outputOf([command, ...args]: string[]): string {
  const { status, stdout, stderr } = spawnSync(command, args, { encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} failed: ${stderr}`);
  return stdout;
}

export const GNU_TIME = "/usr/bin/time";

/** The wall time and peak resident memory of a whole process, whose output is thrown away. */
export function cost(command: string[]): { seconds: number; megabytes: number } {
  const start = performance.now();
  const { status, stderr } = spawnSync(GNU_TIME, ["-f", "%M", ...command], { stdio: ["ignore", "ignore", "pipe"] });
  if (status !== 0) throw new Error(`${command[0]} failed: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(/\d+\s*$/.exec(String(stderr))) / 1024 };
}
