import { spawnSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { inTemporaryFolder, projectFile } from "../../scripts/tools.ts";

export const COMMAND = [Deno.execPath(), "run", "-A", projectFile("cli/main.ts")];

export type Run = (args: string[], input?: string) => { status: number | null; stdout: string; stderr: string };

/** Runs a test in a folder that holds these files. */
export function withFiles(files: Record<string, string | Uint8Array>, test: (run: Run, folder: string) => unknown) {
  return inTemporaryFolder(async (cwd) => {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(join(cwd, name)), { recursive: true });
      writeFileSync(join(cwd, name), content);
    }
    await test((args, input = "") => {
      const { status, stdout, stderr } = spawnSync(COMMAND[0], [...COMMAND.slice(1), ...args], {
        cwd,
        input,
        encoding: "utf8",
      });
      return { status, stdout, stderr };
    }, cwd);
  });
}
