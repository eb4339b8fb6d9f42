// Reading and writing file descriptors, with buffers that the caller uses again, so that memory stays flat.
import { read, writeSync } from "node:fs";
import { systemCode } from "../failure.ts";

export const STDIN = 0, STDOUT = 1, STDERR = 2;

const RETRY_MILLISECONDS = 2;

/** A pipe that another process has made non-blocking answers EAGAIN instead of waiting. */
async function whenReady(transfer: () => number | Promise<number>): Promise<number> {
  while (true) {
    try {
      return await transfer();
    } catch (error) {
      // On Windows, the end of a pipe is an error.
      if (systemCode(error) === "EOF") return 0;
      if (systemCode(error) !== "EAGAIN") throw error;
      await new Promise((resolve) => setTimeout(resolve, RETRY_MILLISECONDS));
    }
  }
}

/** Returns the number of bytes read, which is 0 at the end. */
export function readSome(descriptor: number, buffer: Uint8Array): Promise<number> {
  return whenReady(() =>
    new Promise((resolve, reject) =>
      read(descriptor, buffer, 0, buffer.length, null, (error, count) => error ? reject(error) : resolve(count))
    )
  );
}

export async function writeAll(descriptor: number, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length;) at += await whenReady(() => writeSync(descriptor, bytes.subarray(at)));
}
