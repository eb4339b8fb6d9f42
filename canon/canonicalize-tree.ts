import type { Parent } from "../tree/nodes.ts";
import type { ReplayOptions } from "../tree/replay.ts";
import type { CanonicalizeOptions } from "./options.ts";
import { writeTree } from "./pipeline.ts";
import { copyOf, withOutput } from "./scratch.ts";
import { settingsOf } from "./settings.ts";

/** The canonical form of a tree, under options that need no check. A bundle that has only this leaves the checks out. */
export function canonicalizeTree(
  top: Parent,
  options: CanonicalizeOptions,
  skips?: ReplayOptions["skips"],
): Uint8Array<ArrayBuffer> {
  return withOutput((output) => writeTree(top, settingsOf(options), output, skips), copyOf);
}
