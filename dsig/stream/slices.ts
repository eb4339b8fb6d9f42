import { isBytes, viewOf } from "../../base/arguments.ts";
import { piecesOf, SLICE } from "../../canon/chunked.ts";

/** A document's bytes, cut anywhere. */
export type ByteStream = ReadableStream<Uint8Array> | AsyncIterable<Uint8Array>;

type Read = ReadableStreamReadResult<Uint8Array<ArrayBuffer>>;

interface Reader {
  read(): Promise<{ done: boolean; value?: unknown }>;
  cancel(): Promise<void>;
  releaseLock(): void;
}

/** Yields small pieces of a stream, each valid until the next is asked for. Ending it early cancels the stream. */
export async function* slicesOf(stream: ByteStream): AsyncGenerator<Uint8Array> {
  const isWebStream = typeof (stream as Partial<ReadableStream> | undefined)?.getReader === "function";
  if (!isWebStream && !(Symbol.asyncIterator in Object(stream))) {
    throw new TypeError("The source must be a stream of bytes, or a function that returns one; verify takes the rest");
  }

  for await (const chunk of isWebStream ? chunksOf(stream as ReadableStream) : stream as AsyncIterable<unknown>) {
    if (!isBytes(chunk)) throw new TypeError("The chunks of the stream must be bytes, not text");
    yield* piecesOf(viewOf(chunk));
  }
}

/** Not every browser can iterate over a ReadableStream. */
async function* chunksOf(stream: ReadableStream): AsyncGenerator<unknown> {
  const reader = reusingReaderOf(stream) ?? stream.getReader();
  try {
    for (let next = await reader.read(); !next.done; next = await reader.read()) yield next.value;
  } finally {
    // One branch of a tee settles this only when the other is done too.
    reader.cancel().catch(() => {});
    reader.releaseLock();
  }
}

/** A byte stream can fill one buffer again and again. A Worker would otherwise hold tens of megabytes of old chunks. */
function reusingReaderOf(stream: ReadableStream): Reader | undefined {
  let reader: ReadableStreamBYOBReader;
  try {
    reader = stream.getReader({ mode: "byob" });
  } catch {
    return undefined;
  }

  const unlessClosed = guardAgainstClosing(reader);
  let buffer = new ArrayBuffer(SLICE);
  return {
    async read() {
      const next = await unlessClosed(reader.read(new Uint8Array(buffer)));
      if (!next.done) buffer = next.value.buffer;
      return next;
    },
    cancel: () => reader.cancel(),
    releaseLock: () => reader.releaseLock(),
  };
}

/** If a source closes without calling `byobRequest.respond(0)`, a read into a buffer never settles. This ends it. */
function guardAgainstClosing(reader: ReadableStreamBYOBReader): (read: Promise<Read>) => Promise<Read> {
  let isClosed = false;
  let giveUp: (() => void) | undefined;
  // A stream that fails rejects the read too.
  reader.closed.then(() => {
    isClosed = true;
    giveUp?.();
  }, () => {});

  return (read) => {
    let timer: ReturnType<typeof setTimeout> | undefined;
    return new Promise<Read>((resolve, reject) => {
      read.then(resolve, reject);
      // A stream closes just before it hands over its last bytes, so those get a turn to arrive.
      giveUp = () => timer = setTimeout(() => resolve({ done: true, value: undefined }), 0);
      if (isClosed) giveUp();
    }).finally(() => {
      giveUp = undefined;
      clearTimeout(timer);
    });
  };
}
