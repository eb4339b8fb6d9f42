import { build, type BuildOptions, stop } from "esbuild";
import manifest from "../deno.json" with { type: "json" };
import { projectFile } from "./tools.ts";

/** Bundles a module whose imports are relative to the project's root. */
export async function bundle(source: string, options: BuildOptions = {}): Promise<string> {
  try {
    const { outputFiles } = await build({
      stdin: { contents: source, loader: "ts", resolveDir: projectFile("") },
      bundle: true,
      format: "esm",
      target: "es2022",
      logLevel: "error",
      ...options,
      write: false,
    });
    return outputFiles[0].text;
  } finally {
    await stop();
  }
}

/** The same for an example, which imports the package by its name. Here that name means the source. */
export function bundleExample(source: string, options: BuildOptions = {}): Promise<string> {
  const entries = Object.entries(manifest.exports).map((
    [entry, path],
  ) => [manifest.name + entry.slice(1), projectFile(path)]);
  return bundle(source, { alias: Object.fromEntries(entries), ...options });
}
