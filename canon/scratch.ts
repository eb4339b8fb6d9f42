// The output buffer that one call leaves to the next.
import { Bytes } from "../base/bytes.ts";
import { Output } from "./writing/output.ts";

/** The largest output buffer that is kept for the next call. */
const LARGEST_SCRATCH = 4 * 1024 * 1024;

/** Undefined while a call uses it, since a callback of that call may start another. */
let scratch: Bytes | undefined;

/** A transfer frees a buffer that is too large to keep at once, and not when the collector gets to it. */
export function copyOf(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const buffer = bytes.buffer as ArrayBuffer;
  return new Uint8Array(bytes.length > LARGEST_SCRATCH && buffer.transfer?.(bytes.length) || bytes);
}

/** The bytes that `copy` is given are valid only during that call. */
export function withOutput<Result>(fill: (output: Output) => void, copy: (bytes: Uint8Array) => Result): Result {
  const bytes = scratch ?? new Bytes(), output = new Output(bytes);
  scratch = undefined;
  bytes.length = 0;
  try {
    fill(output);
    return copy(output.flush().contents());
  } finally {
    if (Math.max(bytes.length, bytes.data.length) <= LARGEST_SCRATCH) scratch = bytes;
  }
}
