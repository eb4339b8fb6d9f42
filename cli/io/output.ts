import {
  closeSync,
  fchmodSync,
  fsyncSync,
  lstatSync,
  openSync,
  readlinkSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { dirname, join, resolve } from "node:path";
import process from "node:process";
import { Bytes } from "../../base/bytes.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import { about } from "../failure.ts";
import { STDERR, STDOUT, writeAll } from "./descriptors.ts";

export type Write = (bytes: Uint8Array) => Promise<void>;

/** Output waits until there is this much, so that a small document which fails writes nothing. */
const HELD = 256 * 1024;
const PERMISSION_BITS = 0o777;
/** The exit status that a shell expects after each signal. */
const SIGNALS = { SIGHUP: 129, SIGINT: 130, SIGTERM: 143 };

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

/** Sends what `produce` writes to standard output, or to a file that is replaced only if `produce` succeeds. */
export function writeOutput(path: string | undefined, produce: (write: Write) => Promise<void>): Promise<void> {
  if (path === undefined || path === "-") return fill(STDOUT, "<stdout>", produce);
  return about(path, async () => {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (!existing || (existing.isFile() && !/^\/(dev|proc)\/(std|fd\/|self\/fd\/)/.test(resolve(path)))) {
      return await replace(followLinks(path), existing?.mode, produce);
    }
    // A device, a pipe or one of the process's own descriptors cannot be replaced.
    const descriptor = openSync(path, "a");
    await fill(descriptor, path, produce).finally(() => closeSync(descriptor));
  });
}

/** The file at the end of any symbolic links, whether or not it is there yet. A loop has already failed in `stat`. */
function followLinks(path: string): string {
  const isLink = lstatSync(path, { throwIfNoEntry: false })?.isSymbolicLink();
  return isLink ? followLinks(resolve(realpathSync(dirname(path)), readlinkSync(path))) : path;
}

async function replace(
  path: string,
  mode: number | undefined,
  produce: (write: Write) => Promise<void>,
): Promise<void> {
  const draft = join(dirname(path), `.c14n-${crypto.randomUUID()}`),
    discard = (): void => rmSync(draft, { force: true });
  for (const [signal, status] of Object.entries(SIGNALS)) {
    if (signal === "SIGTERM" && process.platform === "win32") continue;
    process.on(signal, () => {
      discard();
      process.exit(status);
    });
  }
  const descriptor = openSync(draft, "wx");
  try {
    try {
      if (mode !== undefined) fchmodSync(descriptor, mode & PERMISSION_BITS);
      await fill(descriptor, path, produce);
      fsyncSync(descriptor);
    } finally {
      closeSync(descriptor);
    }
    renameSync(draft, path);
  } finally {
    discard();
  }
}

async function fill(descriptor: number, name: string, produce: (write: Write) => Promise<void>): Promise<void> {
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
