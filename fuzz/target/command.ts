// The mode that tests another program.
import { parseArgs } from "node:util";
import fc from "fast-check";
import {
  batchSeed,
  extentOf,
  FAILED,
  figure,
  HELD,
  PROGRESS_MILLISECONDS,
  secondsSince,
  seedOf,
  TEXT,
  UsageError,
  wholeNumber,
} from "../command-line.ts";
import { type Feature, FEATURES } from "../generators/features.ts";
import { ALGORITHMS } from "../generators/forms.ts";
import { modelsWithout } from "../generators/models.ts";
import { PLAIN, spellingsWithout } from "../generators/spelling.ts";
import { describe, save } from "./report.ts";
import type { Case } from "./shrink.ts";
import { type Failure, Target } from "./target.ts";

export const TARGET_USAGE: string = `--target COMMAND --algorithm NAME [--comments] [--without FEATURES]
  Tests a shell command that reads a document on standard input and writes its canonical form.
  --algorithm NAME    ${ALGORITHMS.join(", ")}
  --comments          The command keeps comments
  --without FEATURES  Leaves these out, parted by commas:
${FEATURES.join(", ").replace(/(.{1,78})(?: |$)/g, `${" ".repeat(22)}$1\n`).trimEnd()}
  --timeout N         Seconds after which a run counts as a hang (10)
  --cases N, --seconds N, --seed N
  The status is 0 if all held, 1 on a difference, crash or hang, and 2 if nothing could be tested,
  as when the command fails even on <a></a>.`;

const OPTIONS = {
  target: TEXT,
  algorithm: TEXT,
  comments: { type: "boolean", default: false },
  without: { type: "string", multiple: true },
  timeout: TEXT,
  cases: TEXT,
  seconds: TEXT,
  seed: TEXT,
  help: { type: "boolean", short: "h" },
} as const;

/** A shell's statuses for a command that it cannot execute or find (POSIX, Shell Command Language, 2.8.2). */
const NOT_STARTED: unknown[] = [126, 127];
const CASES_PER_BATCH = 100;

const SIMPLEST: Case = {
  model: {
    before: [],
    root: {
      kind: "element",
      prefix: "",
      localName: "a",
      namespace: "",
      scope: [["", ""]],
      attributes: [],
      children: [],
    },
    after: [],
  },
  spelling: PLAIN,
};

export async function fuzzTarget(args: string[]): Promise<number> {
  const { values: flags } = parseArgs({ args, options: OPTIONS });
  if (flags.help) {
    console.log(TARGET_USAGE);
    return HELD;
  }
  if (!flags.target?.trim()) throw new UsageError("--target needs the shell command to test");

  const algorithm = oneOf("algorithm", flags.algorithm, ALGORITHMS);
  const without = (flags.without ?? []).flatMap((list) => list.match(/[^\s,]+/g) ?? []).map((name) =>
    oneOf("without", name, FEATURES)
  );
  const target = new Target(
    flags.target,
    { algorithm, comments: flags.comments },
    1000 * (wholeNumber("timeout", flags.timeout, 1) ?? 10),
  );
  const extent = extentOf(flags);
  const seed = seedOf(flags.seed);

  await checkSetUp(target);

  console.log(`Seed ${seed}`);
  const failure = await search(target, casesOf(seed, without), extent);
  if (!failure) return HELD;

  console.log(`\nFAILED: ${describe(failure)}`);
  console.log(`Saved ${save(failure, `target-${seed}`).join(", ")}`);

  const feature = await target.featureBehind(failure);
  if (feature) console.log(`To pass over this failure, use --without ${[...without, feature].join(",")}`);
  else console.log("No single feature of --without passes over this failure.");
  return FAILED;
}

/** A target that fails on the simplest document is being called wrongly, so that is no finding. */
async function checkSetUp(target: Target): Promise<void> {
  const failure = await target.test(SIMPLEST);
  if (!failure) return;
  if (NOT_STARTED.includes(failure.run.end)) {
    throw new UsageError(`The target cannot be started: ${failure.run.errors.trim()}`);
  }

  throw new UsageError(
    `Nothing was tested, because the target fails on the simplest document, with ${describe(failure)}\n` +
      "The command must read standard input, write only the canonical form, with no line end after it, and exit with 0.",
  );
}

function oneOf<Name extends string>(flag: string, text: string | undefined, names: readonly Name[]): Name {
  const name = names.find((each) => each === text?.toLowerCase());
  if (name !== undefined) return name;
  throw new UsageError(`--${flag} takes one of ${names.join(", ")}${text === undefined ? "" : `; not "${text}"`}`);
}

function* casesOf(seed: number, without: Feature[]): Generator<Case, never> {
  const cases = fc.record({ model: modelsWithout(...without), spelling: spellingsWithout(...without) });
  for (let batch = 0;; batch++) yield* fc.sample(cases, { seed: batchSeed(seed, batch), numRuns: CASES_PER_BATCH });
}

async function search(
  target: Target,
  cases: Generator<Case, never>,
  extent: { cases: number; seconds: number },
): Promise<Failure | undefined> {
  const start = performance.now();
  let held = 0;
  let failure: Failure | undefined;

  const progress = setInterval(
    () => console.log(`${figure(secondsSince(start))} s: ${figure(held)} cases`),
    PROGRESS_MILLISECONDS,
  );
  try {
    while (
      held < extent.cases && secondsSince(start) < extent.seconds && !(failure = await target.test(cases.next().value))
    ) held++;
  } finally {
    clearInterval(progress);
  }

  console.log(`${figure(held)} cases held${failure ? `, and the next is a ${failure.kind}. Shrinking it.` : ""}`);
  return failure && target.shrink(failure);
}
