import { closeSync, openSync, statSync, writeSync } from "node:fs";
import { Bytes } from "../../base/bytes.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import { about } from "../failure.ts";
import { STDERR, STDOUT, writeAll } from "./descriptors.ts";
import { createFile, Draft, replaceFile } from "./draft.ts";
import { descriptorOf, followLinks } from "./paths.ts";

export type Write = (bytes: Uint8Array) => Promise<void>;
type Produce = (write: Write) => Promise<void>;

/** Output waits until there is this much, so that a small document which fails writes nothing. */
const HELD = 256 * 1024;
const DRAFT = "<temporary file>";

export function print(text: string): Promise<void> {
  return writeAll(STDOUT, encodeUtf8(text));
}

export function warn(text: string, ending = "\n"): void {
  try {
    writeSync(STDERR, text + ending);
  } catch {
    // There is nowhere left to report to, and the exit status still tells.
  }
}

/**
 * Sends what `produce` writes to standard output, or to a file that is replaced only if `produce` succeeds.
 *
 * @param when With "on success", not even a pipe or a device gets anything before that.
 */
export function writeOutput(
  path: string | undefined,
  produce: Produce,
  when: "at once" | "on success" = "at once",
): Promise<void> {
  const send = when === "at once" ? fill : fillOnSuccess;
  if (path === undefined || path === "-") return send(STDOUT, "<stdout>", produce);

  return about(path, async () => {
    const target = followLinks(path);
    const named = descriptorOf(target);
    if (named === STDOUT || named === STDERR) return await send(named, path, produce);

    const existing = statSync(target, { throwIfNoEntry: false });
    if (named === undefined && (!existing || existing.isFile())) {
      return await (existing ? replaceFile : createFile)(target, (descriptor) => fill(descriptor, path, produce));
    }

    // A device, a pipe or an open descriptor cannot be replaced.
    const descriptor = openSync(target, "a");
    await send(descriptor, path, produce).finally(() => closeSync(descriptor));
  });
}

async function fillOnSuccess(descriptor: number, name: string, produce: Produce): Promise<void> {
  const draft = await about(DRAFT, () => Draft.withoutName());
  try {
    await fill(draft.descriptor, DRAFT, produce);
    for (const chunk of draft.chunks()) await about(name, () => writeAll(descriptor, chunk));
  } finally {
    await draft.discard();
  }
}

async function fill(descriptor: number, name: string, produce: Produce): Promise<void> {
  const held = new Bytes();
  const flush = async (): Promise<void> => {
    await about(name, () => writeAll(descriptor, held.contents()));
    held.length = 0;
  };
  await produce(async (bytes) => {
    held.pushAll(bytes);
    if (held.length >= HELD) await flush();
  });
  await flush();
}
