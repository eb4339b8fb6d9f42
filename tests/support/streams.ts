import { type CanonicalizeOptions, CanonicalizeStream } from "../../mod.ts";

/** Cuts the bytes into chunks of the given sizes, in turn, and returns what the stream makes of them. */
export async function throughStream(
  bytes: Uint8Array,
  sizes: number[],
  options: CanonicalizeOptions = {},
): Promise<string> {
  let at = 0, turn = 0, text = "";
  const input = new ReadableStream<Uint8Array>({
    pull: (controller) =>
      at < bytes.length ? controller.enqueue(bytes.slice(at, at += sizes[turn++ % sizes.length])) : controller.close(),
  });
  const reader = input.pipeThrough(new CanonicalizeStream(options)).getReader();
  const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
  for (let next; !(next = await reader.read()).done;) text += decoder.decode(next.value, { stream: true });
  return text;
}
