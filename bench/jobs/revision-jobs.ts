// Races this library against another version of itself, in the same process.
import { existsSync } from "node:fs";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { equalBytes } from "../../base/bytes.ts";
import * as present from "../../mod.ts";
import { inTemporaryFolder, outputOf, projectFile } from "../../scripts/tools.ts";
import { DIFFERS, race, timer } from "../measure.ts";
import type { Method } from "../peers.ts";
import type { Job } from "./job.ts";

type Library = Pick<typeof present, "canonicalize" | "parse">;

/** `version` is the folder of another checkout, or else a revision of this repository. */
export async function jobsAgainst(version: string, callersFolder: string): Promise<Record<string, Job>> {
  const folder = resolve(callersFolder, version);
  const other = await (existsSync(join(folder, "mod.ts")) ? loadCheckout(folder) : loadRevision(version));

  return {
    "exclusive / revision": canonicalizeAgainst(other, "exc-c14n"),
    "1.0 / revision": canonicalizeAgainst(other, "c14n"),
    "parse / revision": ({ bytes }) => race(timer(() => present.parse(bytes)), timer(() => other.parse(bytes))),
  };
}

function loadCheckout(folder: string): Promise<Library> {
  return import(pathToFileURL(join(folder, "mod.ts")).href);
}

function loadRevision(revision: string): Promise<Library> {
  return inTemporaryFolder((folder) => {
    outputOf(["git", "archive", `--output=${join(folder, "revision.tar")}`, revision], projectFile(""));
    outputOf(["tar", "-xf", "revision.tar"], folder);
    return loadCheckout(folder);
  });
}

function canonicalizeAgainst(other: Library, algorithm: Method): Job {
  return async ({ bytes }) => {
    const ours = (): Uint8Array => present.canonicalize(bytes, { algorithm });
    const theirs = (): Uint8Array => other.canonicalize(bytes, { algorithm });
    return equalBytes(ours(), theirs()) ? await race(timer(ours), timer(theirs)) : { ratio: DIFFERS };
  };
}
