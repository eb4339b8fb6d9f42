// Reading and writing file descriptors, with buffers that the caller uses again, so that memory stays flat.
import { read, writeSync } from "node:fs";
import { isClosedPipe, systemCode } from "../failure.ts";

export const STDIN = 0;
export const STDOUT = 1;
export const STDERR = 2;
export const CHUNK = 256 * 1024;

const RETRY_MILLISECONDS = 2;

/** A pipe that another process has made non-blocking answers EAGAIN instead of waiting. */
async function whenReady(transfer: () => number | Promise<number>): Promise<number> {
  while (true) {
    try {
      return await transfer();
    } catch (error) {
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
  ).catch((error) => isClosedPipe(error) ? 0 : Promise.reject(error));
}

export async function writeAll(descriptor: number, bytes: Uint8Array): Promise<void> {
  for (let at = 0; at < bytes.length;) at += await whenReady(() => writeSync(descriptor, bytes.subarray(at)));
}
