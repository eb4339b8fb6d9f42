// The first argument is a command or a file, so a misspelt command would be reported as a missing file.
import { existsSync } from "node:fs";
import { usageError } from "./failure.ts";
import { type Command, COMMANDS } from "./help.ts";

/** What people type who know other tools. */
const SYNONYMS = new Map([["diff", "compare"], ["check", "verify"], ["validate", "verify"], ["diagnose", "verify"]]);

/** These are answered whatever stands beside them. */
const ANSWERED_FLAGS = ["--help", "-h", "--version"];

/** Undefined stands for canonicalizing. */
export function commandOf(args: readonly string[]): Command | undefined {
  const [word = "-"] = args;
  // Without a key, `c14n decrypt` means a file of that name if there is one, so that no script changes its meaning.
  if (word === "decrypt" && existsSync(word) && !args.some((arg) => /^(--key|--help$|-h$)/.test(arg))) return undefined;

  const command = COMMANDS.find((name) => name === word);
  if (command || existsSync(word) || args.some((arg) => ANSWERED_FLAGS.includes(arg))) return command;

  const advice = adviceOn(word.toLowerCase());
  if (advice) throw usageError(`There is no command or file "${word}"; ${advice}`);
  return undefined;
}

function adviceOn(word: string): string | undefined {
  if (word === "help" || word === "version") return `did you mean "c14n --${word}"?`;
  const meant = SYNONYMS.get(word) ?? COMMANDS.find((name) => word === `--${name}` || isNear(word, name));
  if (meant) return `did you mean "c14n ${meant}"?`;
  return /^canon[a-z]*$/.test(word) ? 'to canonicalize, write just "c14n FILE"' : undefined;
}

/** A name with a dot or a slash is meant as a file, and one with a dash in front as a flag. */
function isNear(word: string, name: string): boolean {
  if (!/^[a-z]{3,12}$/.test(word)) return false;
  return name.startsWith(word) || word.startsWith(name) || distance(word, name) <= 2;
}

/** The fewest insertions, deletions and replacements that turn one word into the other. */
function distance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + Number(a[i] !== b[j])));
    row = next;
  }
  return row[b.length];
}
