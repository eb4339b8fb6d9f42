// Jobs that measure whole processes: the command, the memory of a tree, and a cold start.
import process from "node:process";
import { canonicalize, parse } from "../../mod.ts";
import { isInstalled, outputOf, projectFile } from "../../scripts/tools.ts";
import { DIFFERS, median, MEGABYTE, NOT_INSTALLED, type OwnJob } from "../measure.ts";
import { cost, GNU_TIME, raceProcesses, withFile } from "../processes.ts";
import { firstCall } from "./first-call-job.ts";
import type { Job } from "./job.ts";

const ROUNDS = 3;
const COMMAND = [process.execPath, "run", "-A", projectFile("cli/main.ts"), "-a", "exc-c14n", "--comments"];

function* repeat(
  open: string,
  piece: Uint8Array | string,
  close: string,
  megabytes: number,
): Iterable<Uint8Array | string> {
  yield open;
  for (let size = 0; size < megabytes * MEGABYTE; size += piece.length) yield piece;
  yield close;
}

/** The root element as it is written, or in canonical form if it needs its DTD. */
function bodyOf(bytes: Uint8Array): Uint8Array {
  const text = new TextDecoder().decode(bytes), { root } = parse(bytes);
  const body = text.slice(text.search(new RegExp(`<${root.name}[\\s>/]`)));
  return text.includes("<!ENTITY") ? canonicalize(root) : new TextEncoder().encode(body);
}

const besideXmllint: Job = async ({ bytes }) => {
  if (!isInstalled("xmllint", GNU_TIME)) return { ratio: NOT_INSTALLED };
  return await withFile(repeat("<all>", bodyOf(bytes), "</all>", 100), (path) => {
    const ours = [...COMMAND, path], theirs = ["xmllint", "--exc-c14n", path];
    const digests = [ours, theirs].map((command) => outputOf(["sh", "-c", '"$@" | cksum', "sh", ...command]));
    if (digests[0] !== digests[1]) return { ratio: DIFFERS };
    return raceProcesses(ours, theirs);
  });
};

function probe(...args: string[]): number {
  const command = [process.execPath, "run", "-A", "--v8-flags=--expose-gc", projectFile("bench/probe.ts"), ...args];
  return median(Array.from({ length: ROUNDS }, () => Number(outputOf(command))));
}

function probed(ours: string, theirs: string, peer: "xmldom" | "libxml2", unit: string): Job {
  return async ({ bytes }, peers) => {
    if (!peers[peer]) return { ratio: NOT_INSTALLED };
    return await withFile([bytes], (path) => {
      const [our, their] = [probe(ours, path), probe(theirs, path)];
      return { ratio: their / our, detail: `${our.toPrecision(3)} ${unit} against ${their.toPrecision(3)} ${unit}` };
    });
  };
}

const treeBesideDocument: Job = ({ bytes }) =>
  withFile([bytes], (path) => {
    const megabytes = probe("tree", path);
    return { ratio: megabytes * MEGABYTE / bytes.length, detail: `${megabytes.toPrecision(3)} MB` };
  });

export const PROCESS_JOBS: Record<string, Job> = {
  "cost in memory of parse / the document": treeBesideDocument,
  "first verify on Node / xml-crypto": firstCall,
  "tree memory / xmldom": probed("tree", "xmldom-tree", "xmldom", "MB"),
  "cold start / libxml2-wasm": probed("cold", "libxml2-cold", "libxml2", "ms"),
  "command, 100 MB / xmllint": besideXmllint,
};

export const GROWTH_JOBS: Record<string, OwnJob> = { "cost in memory of the command, 500 MB / 50 MB": memoryGrowth };

/** Here a ratio near 1 is the aim. */
async function* memoryGrowth(): ReturnType<OwnJob> {
  const shapes = {
    "elements": ["<a>", '<b c="d">Some text</b>\n', "</a>"],
    "one text": ["<a>", "Some text and more.\n", "</a>"],
    "one CDATA": ["<a><![CDATA[", "Some <text> & more.\n", "]]></a>"],
  };
  for (const [document, [open, line, close]] of Object.entries(shapes)) {
    if (!isInstalled(GNU_TIME)) return yield { document, ratio: NOT_INSTALLED };
    const peak = (megabytes: number): Promise<number> =>
      withFile(repeat(open, line.repeat(50_000), close, megabytes), (path) => cost([...COMMAND, path]).megabytes);
    const small = await peak(50), large = await peak(500);
    yield {
      document,
      ratio: large / small,
      detail: `${large.toFixed(0)} MB against ${small.toFixed(0)} MB`,
    };
  }
}
