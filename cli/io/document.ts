import { statSync } from "node:fs";
import { about } from "../failure.ts";
import { readChunks, readWhole } from "./input.ts";
import type { Progress } from "./progress.ts";

/** An input that can be read more than once. A pipe cannot, so it is held in memory. */
export interface Document {
  readonly size: number;
  whole(): Promise<Uint8Array>;
  /** Each chunk is valid until the next one is asked for. */
  chunks(progress: Progress): AsyncIterable<Uint8Array>;
}

/** A file of up to `heldSize` bytes is read at once. */
export async function openDocument(path: string, heldSize: number): Promise<Document> {
  // On some systems, a descriptor that is opened again goes on from where it was.
  const stats = /^(-$|\/dev\/(stdin|fd\/))/.test(path) ? undefined : await about(path, () => statSync(path));
  if (stats?.isFile() && stats.size > heldSize) {
    return { size: stats.size, whole: () => readWhole(path), chunks: (progress) => readChunks(path, progress) };
  }

  const bytes = await readWhole(path);
  return {
    size: bytes.length,
    whole: () => Promise.resolve(bytes),
    async *chunks() {
      yield bytes;
    },
  };
}
