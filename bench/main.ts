// deno task bench [--only PATTERN] [--all] [--runtime bun|workerd] [--against REVISION|FOLDER] [FILE...]
import { readFileSync } from "node:fs";
import { basename, resolve } from "node:path";
import { parseArgs } from "node:util";
import { FEED_JOBS } from "./jobs/feed-jobs.ts";
import { JOBS, runJobs } from "./jobs/jobs.ts";
import { GROWTH_JOBS, PROCESS_JOBS } from "./jobs/process-jobs.ts";
import { PYTHON_JOBS } from "./jobs/python-jobs.ts";
import { jobsAgainst } from "./jobs/revision-jobs.ts";
import { SAML_JOBS } from "./jobs/saml-jobs.ts";
import { STRESS_JOBS } from "./jobs/stress-jobs.ts";
import { FIRST_LOGIN_JOBS, FIRST_VERIFY_JOBS } from "./jobs/warm-up-jobs.ts";
import type { BenchDocument, Row } from "./measure.ts";
import { loadPeers } from "./peers.ts";
import { generatedDocuments } from "./shapes.ts";

const QUICK_JOBS = "^(exclusive|1.0) / (libxml2-wasm|xml-crypto|revision)";

const { values: flags, positionals: paths } = parseArgs({
  options: {
    only: { type: "string" },
    all: { type: "boolean" },
    runtime: { type: "string" },
    against: { type: "string" },
  },
  allowPositionals: true,
});
const only = flags.only ?? (flags.all ? "" : QUICK_JOBS);
// A task runs in the project's root.
const callersFolder = Deno.env.get("INIT_CWD") ?? ".";
const documents: BenchDocument[] = paths.length === 0
  ? generatedDocuments()
  : paths.map((path) => ({ name: basename(path), bytes: new Uint8Array(readFileSync(resolve(callersFolder, path))) }));

if (flags.against && flags.runtime) throw new TypeError("--against does not go with --runtime");

async function* rows(): AsyncGenerator<Row> {
  if (flags.runtime) return yield* (await import("./other-runtimes.ts")).runElsewhere(flags.runtime, documents, only);

  // These come first, while the engine has seen the same calls of both versions.
  const revisionJobs = flags.against === undefined ? {} : await jobsAgainst(flags.against, callersFolder);
  const jobs = { ...revisionJobs, ...JOBS, ...PYTHON_JOBS, ...PROCESS_JOBS, ...FIRST_VERIFY_JOBS, ...FEED_JOBS };
  yield* runJobs(jobs, documents, await loadPeers(), only);
  for (const [job, run] of Object.entries({ ...GROWTH_JOBS, ...SAML_JOBS, ...FIRST_LOGIN_JOBS, ...STRESS_JOBS })) {
    if (new RegExp(only).test(job)) { for await (const row of run()) yield { job, ...row }; }
  }
}

function print(document: string, ratio: Row["ratio"], detail = ""): void {
  console.log(
    `  ${document.padEnd(job.startsWith("stress") ? 50 : 20)}${
      (typeof ratio === "number" ? ratio.toFixed(2) : ratio).padStart(7)
    }  ${detail}`,
  );
}

function printMean(ratios: number[]): void {
  const logarithms = ratios.reduce((sum, ratio) => sum + Math.log(ratio), 0);
  if (ratios.length > 1) print("geometric mean", Math.exp(logarithms / ratios.length));
}

console.log("Each figure is the other's cost divided by ours, as a median over rounds that alternate.");
console.log('For a job that is named "cost" it is the other way round, and less is better.');
let job = "", ratios: number[] = [];
for await (const row of rows()) {
  if (row.job !== job) {
    printMean(ratios);
    console.log(`\n${job = row.job}`);
    ratios = [];
  }
  print(row.document, row.ratio, row.detail);
  if (typeof row.ratio === "number") ratios.push(row.ratio);
}
printMean(ratios);
