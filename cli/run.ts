import manifest from "../deno.json" with { type: "json" };
import { commandOf } from "./command-name.ts";
import { canonicalizeCommand } from "./commands/canonicalize.ts";
import { compareCommand } from "./commands/compare.ts";
import { describeFailure, DONE, Failure, isClosedPipe } from "./failure.ts";
import { helpFor } from "./help.ts";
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
  const flags = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  const command = commandOf(flags);
  const rest = args.slice(1);
  if (flags.includes("--help") || flags.includes("-h")) await print(helpFor(command));
  else if (flags.includes("--version")) await print(`c14n ${manifest.version}\n`);
  else if (command === "compare") return await compareCommand(rest);
  else if (command === "verify") await (await import("./commands/verify.ts")).verifyCommand(rest);
  else if (command === "sign") await (await import("./commands/sign.ts")).signCommand(rest);
  else if (command === "decrypt") await (await import("./commands/decrypt.ts")).decryptCommand(rest);
  else await canonicalizeCommand(args);
  return DONE;
}
