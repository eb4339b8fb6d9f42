import manifest from "../deno.json" with { type: "json" };
import { canonicalizeCommand } from "./commands/canonicalize.ts";
import { compareCommand } from "./commands/compare.ts";
import { describeFailure, DONE, Failure, isClosedPipe } from "./failure.ts";
import { HELP } from "./help.ts";
import { print, warn } from "./io/output.ts";

/** Runs a command line, and returns its exit status. */
export async function run(args: string[]): Promise<number> {
  try {
    return await dispatch(args);
  } catch (error) {
    if (isClosedPipe(error)) return DONE;
    const failure = error instanceof Failure ? error : describeFailure(error);
    warn(failure.message);
    return failure.status;
  }
}

async function dispatch(args: string[]): Promise<number> {
  const [command, ...rest] = args;
  const flags = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  if (flags.includes("--help") || flags.includes("-h")) await print(HELP);
  else if (flags.includes("--version")) await print(`c14n ${manifest.version}\n`);
  else if (command === "compare") return await compareCommand(rest);
  else if (command === "verify") await (await import("./commands/verify.ts")).verifyCommand(rest);
  else if (command === "sign") await (await import("./commands/sign.ts")).signCommand(rest);
  else await canonicalizeCommand(args);
  return DONE;
}
