import { spawnSync } from "node:child_process";
import { projectFile } from "../../scripts/tools.ts";

/** Runs `deno task fuzz` in a folder, where it saves its failures. */
export function fuzz(cwd: string, ...args: string[]) {
  return spawnSync(Deno.execPath(), ["run", "-A", projectFile("fuzz/main.ts"), ...args], { cwd, encoding: "utf8" });
}
