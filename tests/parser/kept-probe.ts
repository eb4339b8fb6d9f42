// Measures what outlives a call, in a process of its own that can force a collection, and prints JSON.
import { setTimeout } from "node:timers/promises";
import { canonicalize } from "../../mod.ts";

/** Many small documents, one with very long names, and one with very many. */
const SERIES = [
  { rounds: 30, count: 100, length: 240 },
  { rounds: 1, count: 200, length: 40_000 },
  { rounds: 1, count: 5000, length: 240 },
];

function heapUsed() {
  (globalThis as unknown as { gc(): void }).gc();
  return Deno.memoryUsage().heapUsed;
}

function canonicalizeNewNames(round: number, count: number, length: number) {
  const elements = Array.from({ length: count }, (_, i) => {
    const prefix = `p${round}-${i}`.padEnd(length, "x");
    return `<${prefix}:e xmlns:${prefix}="u:${prefix}"/><e xmlns:${prefix}="u:${i}"/>`;
  });
  const bytes = new TextEncoder().encode(`<r>${elements.join("")}</r>`);
  canonicalize(bytes);
  return new WeakRef(bytes.buffer);
}

canonicalizeNewNames(0, 100, 10);
const before = heapUsed();
const growths: number[] = [];
for (const { rounds, count, length } of SERIES) {
  for (let round = 0; round < rounds; round++) {
    canonicalizeNewNames(round, count, length);
    growths.push(heapUsed() - before);
  }
}

const buffer = canonicalizeNewNames(0, 100, 10);
await setTimeout(0);
heapUsed();
console.log(JSON.stringify({ mostGrowth: Math.max(...growths), holdsBuffer: buffer.deref() !== undefined }));
