// The other runtimes and tools, for the tests and the benchmark. They come from npm, so a machine needs only Node 20.
import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import process from "node:process";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";

const PACKAGES = {
  bun: "bun@1.5.0",
  workerd: "workerd@1.20261211.1",
  oldestNode: "node@20.0.0",
  typescript: "typescript@5.9.3",
  oldestTypescript: "typescript@5.0.4",
  jest: "jest@30.5.2",
  publint: "publint@0.3.25",
  attw: "@arethetypeswrong/cli@0.18.5",
};

export const COMPATIBILITY_DATE = "2025-01-01";

export function projectFile(path: string): string {
  return fileURLToPath(new URL(`../${path}`, import.meta.url));
}

export function outputOf([command, ...args]: string[], cwd?: string): string {
  const { status, stdout, stderr, error } = spawnSync(command, args, { cwd, encoding: "utf8", maxBuffer: 1 << 30 });
  if (status !== 0) throw new Error(`${[command, ...args].join(" ")} failed: ${error ?? stdout + stderr}`);
  return stdout;
}

export function isInstalled(...commands: string[]): boolean {
  return commands.every((command) => spawnSync(command, ["--version"]).status === 0);
}

/** The option that skips a test if one of these is missing. .ci/run installs them all, so there that is an error. */
export function needs(tools: Record<string, unknown>): { ignore: boolean } {
  const missing = Object.keys(tools).filter((name) => !tools[name]);
  if (missing.length > 0 && process.env.REQUIRE_TOOLS) throw new Error(`Not installed: ${missing.join(", ")}`);
  return { ignore: missing.length > 0 };
}

const toolPaths = new Map<string, string>();

/** The path of a package's program, which npx fetches the first time. Running it directly lets a caller end it. */
export function tool(name: keyof typeof PACKAGES, program: string = name): string {
  const script = `${program} --version >&2 && command -v ${program}`;
  const id = `${name} ${program}`;
  if (!toolPaths.has(id)) toolPaths.set(id, outputOf(["npx", "-y", "-p", PACKAGES[name], "-c", script], tmpdir()));
  return toolPaths.get(id)!.trim();
}

export async function inTemporaryFolder<Result>(use: (folder: string) => Result | Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "c14n-"));
  try {
    return await use(folder);
  } finally {
    await remove(folder);
  }
}

/** The children of a program that has ended may still write for a moment, and Deno's `rmSync` does not try again. */
async function remove(folder: string, tries = 25): Promise<void> {
  try {
    rmSync(folder, { recursive: true, force: true });
  } catch (error) {
    if (tries === 1) throw error;
    await setTimeout(200);
    await remove(folder, tries - 1);
  }
}
