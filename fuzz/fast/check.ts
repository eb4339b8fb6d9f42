// What must hold for any bytes at all. This runs a hundred million times, so it avoids promises and strings.
import { Buffer } from "node:buffer";
import { ChunkedCanonicalizer } from "../../canon/chunked.ts";
import { canonicalize, type CanonicalizeOptions, parse, type ParseOptions, XmlError } from "../../mod.ts";
import { checkIdempotent } from "../properties/documents/idempotence.ts";
import type { Seed } from "./seeds.ts";

export interface Case extends Seed {
  readonly method: CanonicalizeOptions;
  /** Where the stream is cut, and the length of the chunk that starts there. The rest is one more chunk. */
  readonly cut: readonly [at: number, length: number];
  /** The route that must repeat a refusal. Most cases are refused, by the one parser that all routes share. */
  readonly refusalRoute: "stream" | "tree" | "none";
}

export const METHODS: readonly CanonicalizeOptions[] = [
  { algorithm: "c14n" },
  { algorithm: "c14n", comments: true },
  { algorithm: "c14n11", comments: true },
  { algorithm: "exc-c14n" },
  { algorithm: "exc-c14n", comments: true, inclusivePrefixes: ["#default", "p"] },
  { algorithm: "c14n2", comments: true },
  { algorithm: "c14n2", trimText: true },
  { algorithm: "c14n2", prefixRewrite: "sequential" },
];

type Outcome = Uint8Array | XmlError;

/** A claim that failed. Its `claim` tells one failure from another. */
export class Breach extends Error {
  readonly claim: string;

  constructor(claim: string, ...outcomes: Outcome[]) {
    super([claim, ...outcomes.map(describe)].join("\n  "));
    this.claim = claim;
  }
}

/** Returns whether the document is accepted. It throws if a claim fails, or if the library throws what it must not. */
export function check({ bytes, files, method, cut, refusalRoute }: Case): boolean {
  const reading: ParseOptions | undefined = files.size > 0 ? { resolveEntity: ({ uri }) => files.get(uri) } : undefined;
  const options = reading ? { ...reading, ...method } : method;
  const direct = attempt(() => canonicalize(bytes, options));
  const isRefused = direct instanceof XmlError;

  if (!isRefused || refusalRoute === "stream") {
    const streamed = attempt(() => inChunks(bytes, cut, options));
    if (!areSame(direct, streamed)) throw new Breach("One call and the stream differ", direct, streamed);
  }

  if (!isRefused || refusalRoute === "tree") {
    // The tree is parsed whole before it is written, so of two faults it may meet the other first.
    const viaTree = attempt(() => canonicalize(parse(bytes, reading), method));
    const mayDiffer = isRefused && viaTree instanceof XmlError && /^(relative-namespace|limit)$/.test(direct.code);
    if (!mayDiffer && !areSame(direct, viaTree)) throw new Breach("One call and the tree differ", direct, viaTree);
  }
  if (isRefused) return false;

  const again = attempt(() => canonicalize(direct, method));
  if (areSame(direct, again) || isExcused(direct, method)) return true;
  throw new Breach("The form is not its own form", direct, again);
}

function attempt(work: () => Uint8Array): Outcome {
  try {
    return work();
  } catch (error) {
    if (error instanceof XmlError) return error;
    throw error;
  }
}

let gathered = new Uint8Array(1 << 16);

/** Drives the engine of CanonicalizeStream, without the cost of a web stream. The result is valid until the next call. */
function inChunks(bytes: Uint8Array, [at, length]: Case["cut"], options: CanonicalizeOptions): Uint8Array {
  const canonicalizer = new ChunkedCanonicalizer(options);
  let size = 0;
  const gather = (pieces: Iterable<Uint8Array>): void => {
    for (const piece of pieces) {
      if (size + piece.length > gathered.length) gathered = Buffer.concat([gathered], 2 * (size + piece.length));
      gathered.set(piece, size);
      size += piece.length;
    }
  };

  gather(canonicalizer.push(bytes.subarray(0, at)));
  if (length > 0) gather(canonicalizer.push(bytes.subarray(at, at + length)));
  gather(canonicalizer.push(bytes.subarray(at + length)));
  gather(canonicalizer.end());
  return gathered.subarray(0, size);
}

function areSame(a: Outcome, b: Outcome): boolean {
  if (a instanceof XmlError) {
    return b instanceof XmlError && a.code === b.code && a.message === b.message && a.line === b.line &&
      a.column === b.column;
  }
  if (b instanceof XmlError || a.length !== b.length) return false;
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return false;
  return true;
}

function isExcused(form: Uint8Array, method: CanonicalizeOptions): boolean {
  try {
    return checkIdempotent(Buffer.from(form).toString(), method) !== undefined;
  } catch {
    return false;
  }
}

function describe(outcome: Outcome): string {
  if (outcome instanceof XmlError) return `${outcome.code} at ${outcome.line}:${outcome.column}: ${outcome.message}`;
  return JSON.stringify(Buffer.from(outcome.subarray(0, 2000)).toString());
}
