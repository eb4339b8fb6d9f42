import { closeSync, fstatSync, openSync } from "node:fs";
import { isatty } from "node:tty";
import { Bytes } from "../../base/bytes.ts";
import { about, usageError } from "../failure.ts";
import { CHUNK, readSome, STDIN } from "./descriptors.ts";
import type { Progress } from "./progress.ts";

/** The one file that a command reads. "-" is standard input. */
export function onlyFile(positionals: readonly string[]): string {
  if (positionals.length > 1) throw usageError(`Expected one file, but got ${positionals.length}`);
  if (positionals.length === 0 && isatty(STDIN)) throw usageError('Give a file, or "-" to type the document');
  return positionals[0] ?? "-";
}

export function displayName(path: string): string {
  return path === "-" ? "<stdin>" : path;
}

/** Yields a file in chunks, each valid until the next one is asked for. */
export async function* readChunks(path: string, progress?: Progress): AsyncGenerator<Uint8Array> {
  const descriptor = path === "-" ? STDIN : openSync(path, "r");
  const buffer = new Uint8Array(CHUNK);
  try {
    const size = progress?.isShown ? fstatSync(descriptor).size : 0;
    for (let total = 0, count; (count = await readSome(descriptor, buffer)) > 0;) {
      yield buffer.subarray(0, count);
      progress?.update(total += count, size);
    }
  } finally {
    if (descriptor !== STDIN) closeSync(descriptor);
  }
}

export function readWhole(path: string): Promise<Uint8Array> {
  return about(displayName(path), async () => {
    const bytes = new Bytes();
    for await (const chunk of readChunks(path)) bytes.pushAll(chunk);
    return bytes.contents();
  });
}
