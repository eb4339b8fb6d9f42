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
  saveFailure,
  secondsSince,
  seedOf,
  TEXT,
  UsageError,
  visible,
  wholeNumber,
} from "../command-line.ts";
import { type Feature, FEATURES } from "../generators/features.ts";
import { ALGORITHMS } from "../generators/forms.ts";
import { modelsWithout } from "../generators/models.ts";
import { PLAIN, spellingsWithout } from "../generators/spelling.ts";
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
  The status is 0 if all held, 1 on a difference, crash or hang, and 2 if nothing could be tested.`;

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
const LONGEST_SHOWN = 2000;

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

  const first = await target.test(SIMPLEST);
  if (first && NOT_STARTED.includes(first.run.end)) {
    throw new UsageError(`The target cannot be started: ${first.run.errors.trim()}`);
  }

  console.log(`Seed ${seed}`);
  const failure = first ?? await search(target, casesOf(seed, without), extent);
  if (failure) report(failure, `target-${seed}`);
  return failure ? FAILED : HELD;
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

function report({ kind, spelling, bytes, text, expected, run }: Failure, name: string): void {
  const show = (label: string, value: string): void => {
    if (value !== "" || label === "actual") {
      console.log(
        `  ${label.padEnd(10)}${visible(value.slice(0, LONGEST_SHOWN))}${value.length > LONGEST_SHOWN ? "…" : ""}`,
      );
    }
  };

  console.log(
    `\nFAILED: a ${kind}${run.end === 0 ? "" : ` (${typeof run.end === "number" ? "status " : ""}${run.end})`}`,
  );
  show("document", text);
  show("expected", expected);
  show("actual", new TextDecoder("utf-8", { ignoreBOM: true }).decode(run.output));
  show("stderr", run.errors.trim());
  show("spelling", spelling.features.join(", "));

  const files = { xml: bytes, expected, actual: run.output };
  console.log(
    `Saved ${Object.entries(files).map(([end, content]) => saveFailure(`${name}.${end}`, content)).join(", ")}`,
  );
}
