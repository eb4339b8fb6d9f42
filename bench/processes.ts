import { spawnSync } from "node:child_process";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import manifest from "../deno.json" with { type: "json" };
import { inTemporaryFolder, outputOf } from "../scripts/tools.ts";
import { median, MEGABYTE, type Row } from "./measure.ts";

const ROUNDS = 5;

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
  return {
    seconds: (performance.now() - start) / 1000,
    megabytes: Number(/\d+\s*$/.exec(String(stderr))) * 1024 / MEGABYTE,
  };
}

/** Two whole processes take turns. */
export function raceProcesses(ours: string[], theirs: string[]): Pick<Row, "ratio" | "detail"> {
  const rounds = Array.from({ length: ROUNDS }, () => [cost(ours), cost(theirs)]);
  const [our, their] = [0, 1].map((side) => {
    const costs = rounds.map((round) => round[side]);
    const seconds = median(costs.map(({ seconds }) => seconds));
    return `${seconds.toFixed(2)} s and ${median(costs.map(({ megabytes }) => megabytes)).toFixed(0)} MB`;
  });
  return { ratio: median(rounds.map(([a, b]) => b.seconds / a.seconds)), detail: `${our} against ${their}` };
}

/** Installs the versions that deno.json names, and returns the folder in which a bundler finds them. */
export function installPeers(folder: string, names: readonly (keyof typeof manifest.imports)[]): string {
  outputOf(["npm", "install", "--prefix", folder, ...names.map((name) => manifest.imports[name].replace("npm:", ""))]);
  return join(folder, "node_modules");
}
