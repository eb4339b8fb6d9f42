// Output that waits in a temporary file until it is known to be whole.
import {
  closeSync,
  constants,
  fchmodSync,
  fchownSync,
  fstatSync,
  fsyncSync,
  ftruncateSync,
  openSync,
  readSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { systemCode } from "../failure.ts";
import { CHUNK } from "./descriptors.ts";

const PERMISSION_BITS = 0o777;
const PRIVATE = 0o600;
const AS_THE_UMASK_SAYS = 0o666;
const SIGNALS = ["SIGINT", "SIGHUP", ...process.platform === "win32" ? [] : ["SIGTERM"]];
/** Long enough for a signal that has arrived to reach its handler. */
const SIGNAL_MILLISECONDS = 1;

/** A temporary file that neither an error nor a signal leaves behind. */
export class Draft {
  readonly descriptor: number;
  readonly #path: string;

  constructor(folder: string = tmpdir(), mode: number = PRIVATE) {
    this.#path = join(folder, `.c14n-${crypto.randomUUID()}`);
    this.descriptor = openSync(this.#path, "wx+", mode);
    for (const signal of SIGNALS) process.on(signal, this.#interrupt);
  }

  /** One that is only read back. It needs no handlers, which could not run while a write to a full pipe waits. */
  static withoutName(): Draft {
    const draft = new Draft();
    rmSync(draft.#path);
    draft.#stopListening();
    return draft;
  }

  /** Yields what was written, in chunks, each valid until the next one is asked for. */
  *chunks(start = 0): Generator<Uint8Array> {
    const buffer = new Uint8Array(CHUNK);
    for (let at = start, count; (count = readSync(this.descriptor, buffer, 0, CHUNK, at)) > 0; at += count) {
      yield buffer.subarray(0, count);
    }
  }

  /** Copies the chunks from `start` that begin before `end`, to the same place in a file. */
  copyTo(file: number, start: number, end = Infinity): void {
    let at = start;
    for (const chunk of this.chunks(start)) {
      if (at >= end) return;
      for (let done = 0; done < chunk.length;) done += writeSync(file, chunk, done, chunk.length - done, at + done);
      at += chunk.length;
    }
  }

  moveTo(path: string): void {
    fsyncSync(this.descriptor);
    renameSync(this.#path, path);
  }

  async discard(): Promise<void> {
    closeSync(this.descriptor);
    rmSync(this.#path, { force: true });
    await new Promise((resolve) => setTimeout(resolve, SIGNAL_MILLISECONDS));
    this.#stopListening();
  }

  /** A shell stops its script only if the command dies of the signal, and not if it exits with any status. */
  readonly #interrupt = (signal: string): void => {
    rmSync(this.#path, { force: true });
    this.#stopListening();
    // Windows can send none but SIGINT and SIGTERM, and ends the process for either.
    process.kill(process.pid, process.platform === "win32" ? "SIGINT" : signal);
  };

  #stopListening(): void {
    for (const signal of SIGNALS) process.off(signal, this.#interrupt);
  }
}

/** Gives a new file what `fill` writes, if that succeeds. */
export async function createFile(path: string, fill: (descriptor: number) => Promise<void>): Promise<void> {
  const draft = new Draft(dirname(path), AS_THE_UMASK_SAYS);
  try {
    await fill(draft.descriptor);
    draft.moveTo(path);
  } finally {
    await draft.discard();
  }
}

/**
 * Gives a file that exists what `fill` writes, if that succeeds. It is done in one step by a rename, where that keeps
 * the file's owner, mode and hard links. Elsewhere the file is written over, as the shell's `>` does.
 */
export async function replaceFile(path: string, fill: (descriptor: number) => Promise<void>): Promise<void> {
  // A rename would not ask for leave to write the file.
  closeSync(openSync(path, constants.O_WRONLY));

  const beside = unlessRefused(() => new Draft(dirname(path)));
  const draft = beside ?? Draft.withoutName();
  try {
    await fill(draft.descriptor);
    if (!beside || !unlessRefused(() => takePlace(draft, path))) writeOver(path, draft);
  } finally {
    await draft.discard();
  }
}

function takePlace(draft: Draft, path: string): boolean {
  const { nlink, uid, gid, mode } = statSync(path);
  if (nlink > 1) return false;

  const own = fstatSync(draft.descriptor);
  if (own.uid !== uid || own.gid !== gid) fchownSync(draft.descriptor, uid, gid);
  fchmodSync(draft.descriptor, mode & PERMISSION_BITS);
  draft.moveTo(path);
  return true;
}

/** It never waits, so that no signal's handler can run while the file is half written. */
function writeOver(path: string, draft: Draft): void {
  const file = openSync(path, constants.O_WRONLY);
  const { size } = fstatSync(file);
  // The file grows first, so that a full disk is met while the old bytes are whole.
  let keptSize = size;
  try {
    draft.copyTo(file, size);
    keptSize = fstatSync(draft.descriptor).size;
    draft.copyTo(file, 0, size);
  } finally {
    ftruncateSync(file, keptSize);
    closeSync(file);
  }
}

/** Returns undefined if the system does not permit the step, as for a foreign owner or a file that is mounted. */
function unlessRefused<Result>(step: () => Result): Result | undefined {
  try {
    return step();
  } catch (error) {
    if (/^E(ACCES|PERM|ROFS|BUSY|XDEV|INVAL|NOTSUP)$/.test(systemCode(error))) return undefined;
    throw error;
  }
}
