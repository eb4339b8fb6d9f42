// A library in a project of its own, and what can be measured there.
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { builtinModules } from "node:module";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { bundle } from "../../scripts/bundle.ts";
import { outputOf, projectFile } from "../../scripts/tools.ts";
import { withWorker } from "../../scripts/workerd.ts";
import type { Library } from "./libraries.ts";
import type { Outcome, Trial } from "./trial.ts";

const PRELUDE = `import * as adapter from "./adapter.js";
  import { run } from ${JSON.stringify(projectFile("bench/comparison/trial.ts"))};`;

/** A bundled CommonJS module still requires Node's own modules. */
const REQUIRE = `import { createRequire as requireFrom } from "node:module";
  const require = requireFrom(import.meta.url);`;

export class Installation {
  readonly #folder: string;
  /** The other packages that installing the library alone brings. */
  readonly dependencies: number;

  constructor({ name, version, companions = [], adapter }: Library, folder: string) {
    this.#folder = folder;
    mkdirSync(folder, { recursive: true });
    writeFileSync(join(folder, "adapter.js"), adapter);

    if (version) {
      this.#npm("install", `${name}@${version}`);
      this.dependencies = this.#npm("ls", "--all", "--parseable").match(/node_modules.*/g)!.length - 1;
    } else {
      const manifest = JSON.parse(readFileSync(projectFile("package.json"), "utf8"));
      this.dependencies = Object.keys(manifest.dependencies ?? {}).length;
    }
    if (companions.length > 0) this.#npm("install", ...companions);
  }

  /** In bytes, minified and gzipped, without Node's own modules. */
  async sizeOf(imports: string): Promise<number> {
    return gzipSync(await this.#bundle(`export ${imports};`, { minify: true }), { level: 9 }).length;
  }

  async runInNode(trial: Trial): Promise<Outcome> {
    const program = `${PRELUDE}
      import { readFileSync, writeFileSync } from "node:fs";
      writeFileSync("outcome.json", JSON.stringify(await run(adapter, JSON.parse(readFileSync("trial.json")))));`;
    const code = await this.#bundle(program, { platform: "node", banner: { js: REQUIRE } });

    writeFileSync(join(this.#folder, "trial.json"), JSON.stringify(trial));
    writeFileSync(join(this.#folder, "main.mjs"), code);
    outputOf(["node", "main.mjs"], this.#folder);
    return JSON.parse(readFileSync(join(this.#folder, "outcome.json"), "utf8"));
  }

  /** Without compatibility flags. If the Worker does not load, the result is undefined and workerd prints why. */
  async runInWorkerd(trial: Trial): Promise<Outcome | undefined> {
    const program = `${PRELUDE}
      export default { fetch: async (request) => Response.json(await run(adapter, await request.json())) };`;
    const script = await this.#bundle(program, { conditions: ["workerd", "worker"] });

    try {
      const request = { method: "POST", body: JSON.stringify(trial) };
      return await withWorker({ script }, async (url) => (await fetch(url, request)).json());
    } catch (error) {
      // workerd opens its port before it loads the script, so its exit may also show as a lost connection.
      if (error instanceof Error && ["workerd did not start", "fetch failed"].includes(error.message)) return undefined;
      throw error;
    }
  }

  #npm(...args: string[]): string {
    return outputOf(["npm", ...args, "--prefix", ".", "--ignore-scripts", "--no-audit"], this.#folder);
  }

  #bundle(contents: string, options: Parameters<typeof bundle>[1]): Promise<string> {
    const stdin = { contents, resolveDir: this.#folder };
    return bundle(contents, { stdin, external: ["node:*", ...builtinModules], ...options });
  }
}
