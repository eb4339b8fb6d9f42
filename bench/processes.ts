import { spawnSync } from "node:child_process";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { inTemporaryFolder } from "../scripts/tools.ts";

export function withFile<Result>(
  parts: Iterable<Uint8Array | string>,
  use: (path: string) => Result | Promise<Result>,
): Promise<Result> {
  return inTemporaryFolder((folder) => {
    const path = join(folder, "document.xml");
    for (const part of parts) appendFileSync(path, part);
    return use(path);
  });
}

export const GNU_TIME = "/usr/bin/time";

/** The wall time and peak resident memory of a whole process, whose output is thrown away. */
export function cost(command: string[]): { seconds: number; megabytes: number } {
  const start = performance.now();
  const { status, stderr } = spawnSync(GNU_TIME, ["-f", "%M", ...command], { stdio: ["ignore", "ignore", "pipe"] });
  if (status !== 0) throw new Error(`${command[0]} failed: ${stderr}`);
  return { seconds: (performance.now() - start) / 1000, megabytes: Number(/\d+\s*$/.exec(String(stderr))) / 1024 };
}
