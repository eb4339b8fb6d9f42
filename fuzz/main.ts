import { parseArgs } from "node:util";
import { runBatch } from "./campaign/batch.ts";
import { Campaign, type Failure } from "./campaign/campaign.ts";
import { PROPERTIES } from "./properties/mod.ts";

const USAGE = `deno task fuzz [--seconds N] [--seed S] [--property PATTERN]
deno task fuzz --replay FILE

Properties: ${PROPERTIES.map(({ name }) => name).join(", ")}`;
const FAILURES_FOLDER = "fuzz-failures";
const PROGRESS_MILLISECONDS = 10_000;

const sum = (counts: Map<string, number>): number => [...counts.values()].reduce((a, b) => a + b, 0);
const total = ({ counts }: Campaign): string =>
  [...counts.values()].reduce((all, each) => all + sum(each), 0).toLocaleString("en");

async function replay(path: string): Promise<boolean> {
  const { property: name, input, seed, runs }: Failure = JSON.parse(await Deno.readTextFile(path));
  const property = PROPERTIES.find((each) => each.name === name)!;
  const failure = input === undefined
    ? (await runBatch(property, seed, runs)).failure?.error
    : await Promise.resolve().then(() => property.check(input)).then(() => undefined, (error: unknown) => error);
  console.log(failure ?? `${name} holds for this input`);
  return failure === undefined;
}

async function report(campaign: Campaign): Promise<void> {
  for (const [name, counts] of campaign.counts) {
    const kinds = [...counts].filter(([kind]) => kind !== "").map(([kind, count]) => `${kind}: ${count}`).sort();
    console.log(`${name.padEnd(20)}${String(sum(counts)).padStart(9)}  ${kinds.join(", ")}`);
  }
  for (const failure of campaign.failures) {
    const path = `${FAILURES_FOLDER}/${failure.property}-${failure.seed >>> 0}.json`;
    await Deno.mkdir(FAILURES_FOLDER, { recursive: true });
    await Deno.writeTextFile(path, JSON.stringify(failure, undefined, 2));
    console.log(`\n${failure.property} FAILED\n${failure.error}\nReplay: deno task fuzz --replay ${path}`);
  }
  console.log(`\n${total(campaign)} cases held; ${campaign.failures.length} properties failed`);
}

async function runCampaign(names: string[], seconds: number, seed: number): Promise<boolean> {
  const campaign = new Campaign(names, seed), start = performance.now();
  console.log(`Seed ${seed}, ${seconds} s, ${navigator.hardwareConcurrency} threads`);
  const progress = setInterval(() => {
    console.log(
      `${Math.round((performance.now() - start) / 1000)} s: ${
        total(campaign)
      } cases, ${campaign.failures.length} failures`,
    );
  }, PROGRESS_MILLISECONDS);
  await campaign.run(seconds);
  clearInterval(progress);
  await report(campaign);
  return campaign.failures.length === 0;
}

function main(): Promise<boolean> {
  const text = { type: "string" } as const;
  const { values: flags } = parseArgs({ options: { seconds: text, seed: text, property: text, replay: text } });
  if (flags.replay) return replay(flags.replay);
  const seconds = Number(flags.seconds ?? 60), seed = Number(flags.seed ?? Date.now() % 1_000_000);
  const names = PROPERTIES.map(({ name }) => name).filter((name) => new RegExp(flags.property ?? "").test(name));
  if (!(seconds >= 0) || !Number.isInteger(seed) || names.length === 0) throw new TypeError("A flag has a wrong value");
  return runCampaign(names, seconds, seed);
}

try {
  Deno.exitCode = await main() ? 0 : 1;
} catch (error) {
  console.error(`${error instanceof Error ? error.message : error}\n\n${USAGE}`);
  Deno.exitCode = 2;
}
