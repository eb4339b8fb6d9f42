import { build, type BuildOptions, stop } from "esbuild";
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
