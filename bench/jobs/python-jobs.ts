// Jobs beside native libxml2 and ElementTree, each timed inside its own Python process.
import { spawn, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { createInterface } from "node:readline";
import { canonicalize, type CanonicalizeOptions } from "../../mod.ts";
import { projectFile } from "../../scripts/tools.ts";
import { DIFFERS, NOT_INSTALLED, race, type Timer, timer } from "../measure.ts";
import { withFile } from "../processes.ts";
import type { Job } from "./job.ts";

/** Debian's lxml belongs to the system's Python, which need not be the first on the path. */
function pythonWith(module: string): string | undefined {
  return ["/usr/bin/python3", "python3"].find((python) => spawnSync(python, ["-c", `import ${module}`]).status === 0);
}

function withPeer<Result>(
  python: string,
  job: string,
  bytes: Uint8Array,
  use: (digest: string, time: Timer) => Result | Promise<Result>,
): Promise<Result> {
  return withFile([bytes], async (path) => {
    const script = projectFile("bench/peer.py");
    const peer = spawn(python, [script, job, path], { stdio: ["pipe", "pipe", "ignore"] });
    const lines = createInterface({ input: peer.stdout })[Symbol.asyncIterator]();
    try {
      return await use(String((await lines.next()).value), async (repeats) => {
        peer.stdin.write(`${repeats}\n`);
        return Number((await lines.next()).value);
      });
    } finally {
      peer.stdin.end();
    }
  });
}

function digestOf(bytes: Uint8Array, options: CanonicalizeOptions): string {
  return createHash("sha256").update(canonicalize(bytes, options)).digest("hex");
}

function besideLxml(algorithm: "c14n" | "exc-c14n"): Job {
  return async ({ bytes }) => {
    const python = pythonWith("lxml"), ours = timer(() => canonicalize(bytes, { algorithm }));
    if (!python) return { ratio: NOT_INSTALLED };
    return await withPeer(
      python,
      algorithm,
      bytes,
      (digest, theirs) => digest === digestOf(bytes, { algorithm }) ? race(ours, theirs) : { ratio: DIFFERS },
    );
  };
}

/** ElementTree also trims U+00A0, and spends a prefix on attributes in no namespace, so its bytes can differ. */
const besideElementTree: Job = async ({ bytes }) => {
  const python = pythonWith("xml.etree.ElementTree");
  if (!python) return { ratio: NOT_INSTALLED };
  const trim = { algorithm: "c14n2", trimText: true } as const,
    rewrite = { ...trim, prefixRewrite: "sequential" } as const;
  const trimsAlike = await withPeer(python, "trim", bytes, (digest) => digest === digestOf(bytes, trim));
  return await withPeer(python, "rewrite", bytes, async (digest, theirs) => {
    const { ratio, detail } = await race(timer(() => canonicalize(bytes, rewrite)), theirs);
    const agreement = digest === digestOf(bytes, rewrite)
      ? "equal"
      : trimsAlike
      ? "equal without rewriting"
      : "differs";
    return { ratio, detail: `${detail}; output ${agreement}` };
  });
};

export const PYTHON_JOBS: Record<string, Job> = {
  "exclusive / lxml": besideLxml("exc-c14n"),
  "1.0 / lxml": besideLxml("c14n"),
  "2.0 / ElementTree": besideElementTree,
};
