// The jobs that run inside one JavaScript process, on any runtime.
import { equalBytes } from "../../base/bytes.ts";
import { joinBytes } from "../../base/octets.ts";
import { canonicalize, CanonicalizeStream, canonicalizeToString, parse } from "../../mod.ts";
import { type BenchDocument, costBeside, DIFFERS, NOT_INSTALLED, race, type Row, timer } from "../measure.ts";
import type { Method, Peers } from "../peers.ts";
import type { Job } from "./job.ts";
import { verifyBesideCanonicalize, verifyBesideWebCrypto, verifyBesideXmlCrypto } from "./verify-jobs.ts";

const EXCLUSIVE = { algorithm: "exc-c14n" } as const;
const CHUNK = 64 * 1024;

const textOf = (bytes: Uint8Array): string => new TextDecoder().decode(bytes);

function besideLibxml2(algorithm: Method): Job {
  return async ({ bytes }, { libxml2 }) => {
    if (!libxml2) return { ratio: NOT_INSTALLED };
    const ours = (): Uint8Array => canonicalize(bytes, { algorithm }),
      theirs = (): Uint8Array => libxml2(bytes, algorithm);
    return equalBytes(ours(), theirs()) ? await race(timer(ours), timer(theirs)) : { ratio: DIFFERS };
  };
}

const besideXmlCrypto: Job = async ({ bytes }, { xmlCrypto }) => {
  if (!xmlCrypto) return { ratio: NOT_INSTALLED };
  const theirs = (): Uint8Array => new TextEncoder().encode(xmlCrypto.canonicalize(textOf(bytes)));
  if (!equalBytes(canonicalize(parse(bytes).root, EXCLUSIVE), theirs())) return { ratio: DIFFERS };
  return await race(timer(() => canonicalize(bytes, EXCLUSIVE)), timer(theirs));
};

async function throughStream(bytes: Uint8Array): Promise<Uint8Array[]> {
  const { readable, writable } = new CanonicalizeStream(EXCLUSIVE),
    writer = writable.getWriter(),
    reader = readable.getReader();
  for (let at = 0; at < bytes.length; at += CHUNK) writer.write(bytes.subarray(at, at + CHUNK));
  writer.close();
  const output: Uint8Array[] = [];
  for (let next; !(next = await reader.read()).done;) output.push(next.value);
  return output;
}

async function besideOneCall(bytes: Uint8Array, other: () => unknown, agrees: boolean): ReturnType<Job> {
  if (!agrees) throw new Error("two of our own routes gave different bytes");
  return await race(timer(other), timer(() => canonicalize(bytes, EXCLUSIVE)));
}

const stream: Job = async ({ bytes }) => {
  const agrees = equalBytes(joinBytes(await throughStream(bytes)), canonicalize(bytes, EXCLUSIVE));
  return besideOneCall(bytes, () => throughStream(bytes), agrees);
};

const string: Job = ({ bytes }) => {
  const text = textOf(bytes), run = (): Uint8Array => canonicalize(text, EXCLUSIVE);
  return besideOneCall(bytes, run, equalBytes(run(), canonicalize(bytes, EXCLUSIVE)));
};

/** The ID goes on the root element, the dearest case: everything is both searched and written. */
const subtree: Job = ({ bytes: original }) => {
  const start = new RegExp(`<${parse(original).root.name}(?=[\\s>/])`);
  const bytes = new TextEncoder().encode(textOf(original).replace(start, '$& xml:id="benchmark"'));
  const options = { ...EXCLUSIVE, include: [{ id: "benchmark" }] };
  const agrees = canonicalizeToString(bytes, options) === canonicalizeToString(parse(bytes).root, EXCLUSIVE);
  return besideOneCall(bytes, () => canonicalize(bytes, options), agrees);
};

const tree: Job = async ({ bytes }, { xmldom }) => {
  const text = textOf(bytes);
  return xmldom ? await race(timer(() => parse(text)), timer(() => xmldom(text))) : { ratio: NOT_INSTALLED };
};

const treeBesideCanonicalize: Job = ({ bytes }) =>
  costBeside(timer(() => parse(bytes)), timer(() => canonicalize(bytes, EXCLUSIVE)));

const BLOCK = 1024;
const LOOK_UP = new Uint8Array(256).fill(1, 0x20, 0x3c);

function lookUpBlock(bytes: Uint8Array, start: number, end: number): number {
  let sum = 0;
  for (let i = start; i < end; i++) sum += LOOK_UP[bytes[i]];
  return sum;
}

/** In blocks, because one long loop is compiled while it runs, and comes out three times slower. */
function lookUpEach(bytes: Uint8Array): number {
  let sum = 0;
  for (let at = 0; at < bytes.length; at += BLOCK) sum += lookUpBlock(bytes, at, Math.min(at + BLOCK, bytes.length));
  return sum;
}

const floor: Job = ({ bytes }) => race(timer(() => canonicalize(bytes, EXCLUSIVE)), timer(() => lookUpEach(bytes)));

export const JOBS: Record<string, Job> = {
  "exclusive / libxml2-wasm": besideLibxml2("exc-c14n"),
  "1.0 / libxml2-wasm": besideLibxml2("c14n"),
  "exclusive / table look-up loop": floor,
  "stream / one call": stream,
  "subtree by ID / one call": subtree,
  "string / one call": string,
  "exclusive / xml-crypto": besideXmlCrypto,
  "parse / xmldom": tree,
  "verify / xml-crypto": verifyBesideXmlCrypto,
  "verify / bare WebCrypto": verifyBesideWebCrypto,
  "cost of parse / canonicalize": treeBesideCanonicalize,
  "cost of verify / canonicalize and digest": verifyBesideCanonicalize(false),
  "cost of verify and element / canonicalize and digest": verifyBesideCanonicalize(true),
};

/** A peer that throws on a document costs that one row. */
export async function* runJobs(
  jobs: Record<string, Job>,
  documents: readonly BenchDocument[],
  peers: Peers,
  only: string,
): AsyncGenerator<Row> {
  for (const [job, run] of Object.entries(jobs).filter(([name]) => new RegExp(only).test(name))) {
    for (const document of documents) {
      const failure = (error: unknown): Pick<Row, "ratio"> => ({ ratio: `failed: ${String(error).slice(0, 80)}` });
      const result = await Promise.resolve().then(() => run(document, peers)).catch(failure);
      if (result) yield { job, document: document.name, ...result };
    }
  }
}
