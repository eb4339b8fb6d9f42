// A case that failed: how it is shrunk, and how it is saved.
import { Buffer } from "node:buffer";
import { Breach, type Case, check } from "./check.ts";

export interface Failure {
  /** Failures with the same claim are taken for one. */
  readonly claim: string;
  readonly error: string;
  readonly input: Case;
}

const SHRINKING_MILLISECONDS = 10_000;

export function failureOf(input: Case): Failure | undefined {
  try {
    check(input);
  } catch (error) {
    if (error instanceof Breach) return { claim: error.claim, error: error.message, input };
    return { claim: String(error), error: (error as Error).stack ?? String(error), input };
  }
}

/** Takes out runs of bytes, long ones first, as long as the same claim fails. */
export function shrink(failure: Failure): Failure {
  const end = performance.now() + SHRINKING_MILLISECONDS;
  let best = failure;
  const take = (input: Case): boolean => {
    const found = performance.now() < end ? failureOf(input) : undefined;
    if (found?.claim === failure.claim) best = found;
    return best === found;
  };

  let before: Failure | undefined;
  while (before !== best) {
    before = best;
    removeRuns(best.input.bytes, (bytes, at, count) => {
      const [start, length] = best.input.cut;
      const shifted = (offset: number): number => offset - Math.min(count, Math.max(0, offset - at));
      return take({ ...best.input, bytes, cut: [shifted(start), shifted(start + length) - shifted(start)] });
    });
    for (const [uri, file] of best.input.files) {
      removeRuns(file, (bytes) => take({ ...best.input, files: new Map(best.input.files).set(uri, bytes) }));
    }
  }
  return best;
}

/** Short runs are tried at every offset and in every length, since markup can go only as a whole. */
function removeRuns(original: Uint8Array, take: (rest: Uint8Array, at: number, count: number) => boolean): void {
  let bytes = original;
  for (let count = bytes.length; count > 0; count = count > 128 ? count >> 1 : count - 1) {
    for (let at = 0; at + count <= bytes.length;) {
      const rest = new Uint8Array(Buffer.concat([bytes.subarray(0, at), bytes.subarray(at + count)]));
      if (take(rest, at, count)) bytes = rest;
      else at += bytes.length > 2000 ? count : 1;
    }
  }
}

/** In JSON, each character of a document stands for one byte. */
export function toJson({ bytes, files, ...rest }: Case): string {
  const spelt = (bytes: Uint8Array): string => Buffer.from(bytes).toString("latin1");
  return JSON.stringify({
    bytes: spelt(bytes),
    files: [...files].map(([uri, file]) => [uri, spelt(file)]),
    ...rest,
  });
}

export function fromJson(json: string): Case {
  const { bytes, files, ...rest } = JSON.parse(json);
  const read = (text: string): Uint8Array => new Uint8Array(Buffer.from(text, "latin1"));
  return { bytes: read(bytes), files: new Map(files.map(([uri, file]: string[]) => [uri, read(file)])), ...rest };
}
