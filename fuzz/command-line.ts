// What the three modes of the command have in common.
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import process from "node:process";

/** The command was used wrongly, so nothing was tested. */
export class UsageError extends Error {}

export const HELD = 0;
export const FAILED = 1;
const NOT_RUN = 2;

const FAILURES_FOLDER = "fuzz-failures";

export const TEXT = { type: "string" } as const;

export const PROGRESS_MILLISECONDS = 10_000;

/** Runs a mode, and sets the exit status. */
export async function runCommand(mode: (args: string[]) => Promise<number>): Promise<void> {
  try {
    process.exitCode = await mode(process.argv.slice(2));
  } catch (error) {
    // Node's errors for a wrong flag or a missing file have a code, and say all in their message.
    const isForeseen = error instanceof UsageError || (error instanceof Error && "code" in error);
    console.error(isForeseen ? `${error.message}\nSee --help.` : error);
    process.exitCode = NOT_RUN;
  }
}

export function wholeNumber(flag: string, text: string | undefined, least: number): number | undefined {
  if (text === undefined) return undefined;

  const value = /^\d[\d,_]*(e\d+)?$/.test(text) ? Number(text.replace(/[,_]/g, "")) : NaN;
  if (Number.isSafeInteger(value) && value >= least) return value;
  throw new UsageError(`--${flag} takes a whole number from ${least}, not "${text}"`);
}

export function seedOf(text: string | undefined): number {
  return wholeNumber("seed", text, 0) ?? Date.now() % 1_000_000;
}

/** The seed of one of a run's batches. */
export function batchSeed(seed: number, batch: number): number {
  return Math.imul(seed, 0x9e3779b1) + batch | 0;
}

/** When a run ends: at whichever of the two comes first, or after a minute if neither is given. */
export function extentOf(flags: { cases?: string; seconds?: string }): { cases: number; seconds: number } {
  return {
    cases: wholeNumber("cases", flags.cases, 1) ?? Infinity,
    seconds: wholeNumber("seconds", flags.seconds, 1) ?? (flags.cases === undefined ? 60 : Infinity),
  };
}

export function figure(count: number): string {
  return Math.round(count).toLocaleString("en");
}

export function secondsSince(start: number): number {
  return (performance.now() - start) / 1000;
}

/** Returns the file's path. */
export function saveFailure(name: string, content: string | Uint8Array): string {
  const path = join(FAILURES_FOLDER, name);
  mkdirSync(FAILURES_FOLDER, { recursive: true });
  writeFileSync(path, content);
  return path;
}

/** Text on one line, with the characters spelt out that a terminal would hide or obey. */
export function visible(text: string): string {
  const named: Record<string, string> = { "\t": "\\t", "\n": "\\n", "\r": "\\r", "\\": "\\\\" };
  return text.replace(
    /(?! )[\p{C}\p{Z}\\]/gu,
    (character) => named[character] ?? `\\u{${character.codePointAt(0)!.toString(16)}}`,
  );
}
