// The command of `deno task fuzz`. A mode is loaded only when it is asked for, since some need large packages.
import { HELD, runCommand } from "./command-line.ts";
import { fuzzTarget, TARGET_USAGE } from "./target/command.ts";

const USAGE = `deno task fuzz, with one of:

[--property PATTERN] [--seconds N] [--seed N] [--workers N]
  Runs the properties of this library.

--fast [--seeds FOLDER]... [--cases N] [--seconds N] [--seed N] [--workers N]
  Mutates and splices generated documents, and the XML files in each folder.

[--fast] --replay FILE
  Checks a saved failure again.

${TARGET_USAGE}`;

await runCommand(async (args) => {
  const has = (flag: string): boolean => args.some((arg) => arg.split("=")[0] === flag);
  if (has("--help") || has("-h")) {
    console.log(USAGE);
    return HELD;
  }

  if (has("--target") || has("--algorithm")) return fuzzTarget(args);
  if (has("--fast")) return (await import("./fast/command.ts")).fuzzFast(args);
  return (await import("./campaign/command.ts")).fuzzProperties(args);
});

// A worker that hangs in a loop outlives `terminate`, and would keep the process alive.
Deno.exit();
