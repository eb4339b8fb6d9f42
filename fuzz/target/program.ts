import { Buffer } from "node:buffer";
import { spawn } from "node:child_process";
import process from "node:process";

export interface Run {
  /** The exit status, the name of a signal, or why the program was stopped. */
  readonly end: number | string;
  readonly output: Uint8Array;
  readonly errors: string;
  readonly milliseconds: number;
}

export const NO_ANSWER = "no answer";
export const FLOOD = "endless output";

/** Far more than the form of any generated document. */
const MOST_OUTPUT = 16 * 1024 * 1024;
const INTERRUPTS = ["SIGINT", "SIGTERM"] as const;
const HAS_GROUPS = process.platform !== "win32";

/** Runs a shell command on one input. It gets a process group of its own, so that all of a pipeline can be stopped. */
export function runProgram(command: string, input: Uint8Array, patience: number): Promise<Run> {
  const start = performance.now();
  const child = spawn(command, { shell: true, detached: HAS_GROUPS });
  const [output, errors]: Uint8Array[][] = [[], []];
  let size = 0;
  let stoppedFor: string | undefined;

  function stop(reason: string): void {
    stoppedFor ??= reason;
    child.stdout.destroy();
    child.stderr.destroy();
    try {
      process.kill(HAS_GROUPS ? -child.pid! : child.pid!, "SIGKILL");
    } catch {
      // It has just ended by itself.
    }
  }

  /** The terminal's Ctrl-C does not reach another group. */
  function interrupt(): void {
    stop("interrupted");
    process.exit(130);
  }

  const keepIn = (chunks: Uint8Array[]) => (chunk: Uint8Array): void => {
    size += chunk.length;
    if (size > MOST_OUTPUT) stop(FLOOD);
    else chunks.push(chunk);
  };

  const watchdog = setTimeout(() => stop(NO_ANSWER), patience);
  for (const signal of INTERRUPTS) process.on(signal, interrupt);
  child.stdout.on("data", keepIn(output));
  child.stderr.on("data", keepIn(errors));
  // A program that does not read its input is judged by its output.
  child.stdin.on("error", () => {}).end(input);

  return new Promise<Run>((resolve, reject) => {
    child.on("error", reject).on("close", (status, signal) =>
      resolve({
        end: stoppedFor ?? status ?? signal!,
        output: Buffer.concat(output),
        errors: Buffer.concat(errors).toString(),
        milliseconds: performance.now() - start,
      }));
  }).finally(() => {
    clearTimeout(watchdog);
    for (const signal of INTERRUPTS) process.off(signal, interrupt);
  });
}
