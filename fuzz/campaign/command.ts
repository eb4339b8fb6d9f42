// The mode that runs the properties.
import { readFileSync } from "node:fs";
import { parseArgs } from "node:util";
import {
  FAILED,
  figure,
  HELD,
  PROGRESS_MILLISECONDS,
  saveFailure,
  secondsSince,
  seedOf,
  TEXT,
  UsageError,
  wholeNumber,
} from "../command-line.ts";
import { PROPERTIES } from "../properties/mod.ts";
import { runBatch } from "./batch.ts";
import { Campaign, type Failure } from "./campaign.ts";

const OPTIONS = { seconds: TEXT, seed: TEXT, workers: TEXT, property: TEXT, replay: TEXT };

export async function fuzzProperties(args: string[]): Promise<number> {
  const { values: flags } = parseArgs({ args, options: OPTIONS });
  if (flags.replay) return await replay(flags.replay);

  const seconds = wholeNumber("seconds", flags.seconds, 0) ?? 60;
  const workers = wholeNumber("workers", flags.workers, 1) ?? navigator.hardwareConcurrency;
  const seed = seedOf(flags.seed);
  const campaign = new Campaign(namesMatching(flags.property ?? ""), seed);

  console.log(`Seed ${seed}, ${seconds} s, ${workers} workers`);
  const start = performance.now();
  const progress = setInterval(() => {
    console.log(`${figure(secondsSince(start))} s: ${total(campaign)} cases, ${campaign.failures.length} failures`);
  }, PROGRESS_MILLISECONDS);
  await campaign.run(seconds, workers);
  clearInterval(progress);

  report(campaign);
  return campaign.failures.length === 0 ? HELD : FAILED;
}

function namesMatching(pattern: string): string[] {
  const all = PROPERTIES.map(({ name }) => name);
  const names = all.filter((name) => new RegExp(pattern).test(name));
  if (names.length === 0) throw new UsageError(`--property matches none of ${all.join(", ")}`);
  return names;
}

async function replay(path: string): Promise<number> {
  const { property: name, input, seed, runs }: Failure = JSON.parse(readFileSync(path, "utf8"));
  const property = PROPERTIES.find((each) => each.name === name);
  if (!property) throw new UsageError(`${path} is not the saved failure of a property`);

  const failure = input === undefined
    ? (await runBatch(property, seed, runs)).failure?.error
    : await Promise.resolve().then(() => property.check(input)).then(() => undefined, (error: unknown) => error);
  console.log(failure ?? `${name} holds for this input`);
  return failure === undefined ? HELD : FAILED;
}

function sum(counts: Iterable<number>): number {
  return [...counts].reduce((a, b) => a + b, 0);
}

function total({ counts }: Campaign): string {
  return figure(sum(counts.values().map((each) => sum(each.values()))));
}

function report(campaign: Campaign): void {
  for (const [name, counts] of campaign.counts) {
    const kinds = [...counts].filter(([kind]) => kind !== "").map(([kind, count]) => `${kind}: ${count}`).sort();
    console.log(`${name.padEnd(20)}${String(sum(counts.values())).padStart(9)}  ${kinds.join(", ")}`);
  }
  for (const failure of campaign.failures) {
    const path = saveFailure(`${failure.property}-${failure.seed >>> 0}.json`, JSON.stringify(failure, undefined, 2));
    console.log(`\n${failure.property} FAILED\n${failure.error}\nReplay: deno task fuzz --replay ${path}`);
  }
  console.log(`\n${total(campaign)} cases held; ${campaign.failures.length} properties failed`);
}
