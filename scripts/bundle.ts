import { build, type BuildOptions, stop } from "esbuild";
import manifest from "../deno.json" with { type: "json" };
import { projectFile } from "./tools.ts";

/** Bundles a module whose imports are relative to the project's root, or name the package. */
export async function bundle(source: string, options: BuildOptions = {}): Promise<string> {
  const alias = Object.fromEntries(
    Object.entries(manifest.exports).map(([entry, path]) => [manifest.name + entry.slice(1), projectFile(path)]),
  );
  try {
    const { outputFiles } = await build({
      stdin: { contents: source, loader: "ts", resolveDir: projectFile("") },
      bundle: true,
      format: "esm",
      target: "es2022",
      alias,
      logLevel: "error",
      ...options,
      write: false,
    });
    return outputFiles[0].text;
  } finally {
    await stop();
  }
}
