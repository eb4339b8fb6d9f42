import { encode } from "../../support/expect.ts";

/** It uses one buffer again and again, as a reader of files does. */
export async function* chunks(xml: string, size = 7, log = { read: 0, isClosed: false }) {
  const bytes = encode(xml);
  const buffer = new Uint8Array(size);
  try {
    for (; log.read < bytes.length; log.read += size) {
      const chunk = bytes.subarray(log.read, log.read + size);
      buffer.set(chunk);
      yield buffer.subarray(0, chunk.length);
    }
  } finally {
    log.isClosed = true;
  }
}
