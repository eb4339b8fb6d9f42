import fc from "fast-check";

/** The sizes of a stream's chunks, to be taken in turn. */
export const chunkSizes: fc.Arbitrary<number[]> = fc
  .array(fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 0, max: 400 })), { maxLength: 6 })
  .map((sizes) => [...sizes, 1]);

/** Yields each chunk in the same buffer, as a reader of files may. */
export async function* inChunks(bytes: Uint8Array, sizes: readonly number[]): AsyncGenerator<Uint8Array> {
  const buffer = new Uint8Array(Math.max(...sizes));
  for (let at = 0, turn = 0; at < bytes.length; turn++) {
    const chunk = bytes.subarray(at, at += sizes[turn % sizes.length]);
    buffer.set(chunk);
    yield buffer.subarray(0, chunk.length);
  }
}
