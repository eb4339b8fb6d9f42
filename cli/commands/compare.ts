import { parseArgs } from "node:util";
import { codePointName, showInvisible } from "../../base/error.ts";
import { compareCanonical, type Difference } from "../../canon/compare/compare.ts";
import { about, DONE, isClosedPipe, NEGATIVE, usageError } from "../failure.ts";
import { Form, FORM_FLAGS } from "../form-flags.ts";
import { displayName, readWhole } from "../io/input.ts";
import { print } from "../io/output.ts";

export async function compareCommand(args: string[]): Promise<number> {
  const { values: flags, positionals: paths } = parseArgs({ args, options: FORM_FLAGS, allowPositionals: true });
  if (paths.length !== 2 || paths.every((path) => path === "-")) throw usageError("compare takes two files");
  const names = paths.map(displayName);
  const forms: Uint8Array[] = [];
  for (const path of paths) {
    const form = new Form(flags, path);
    forms.push(await about(displayName(path), async () => form.of(await readWhole(path))));
    form.externalFiles.warnIfSkipped();
  }

  const difference = compareCanonical(forms[0], forms[1]);
  const verdict = difference ? describe(difference, names) : "have the same canonical form\n";
  // A closed pipe must not turn "different" into success.
  await print(`${names.join(" and ")} ${verdict}`).catch((error) => isClosedPipe(error) || Promise.reject(error));
  return difference ? NEGATIVE : DONE;
}

function describe({ path, offset, a, b }: Difference, names: string[]): string {
  const width = Math.max(...names.map((name) => name.length));
  const sides = [[...a], [...b]];
  let at = 0;
  while (sides[0][at] === sides[1][at]) at++;
  const indent = " ".repeat(width + [...showInvisible(sides[0].slice(0, at).join(""))].length);
  const [left, right] = sides.map((side) => nameOf(side.slice(at).join("")));
  return `differ at ${showInvisible(path)} (byte ${offset} of the canonical form)\n` +
    `  ${names[0].padEnd(width)}  ${showInvisible(a)}\n` +
    `  ${names[1].padEnd(width)}  ${showInvisible(b)}\n` +
    `    ${indent}^ ${left} against ${right}\n`;
}

const INVISIBLE: Partial<Record<string, string>> = {
  "\t": "tab",
  "\n": "line feed",
  "\r": "carriage return",
  " ": "space",
  "\xA0": "no-break space",
  "\xAD": "soft hyphen",
  "\u200B": "zero-width space",
  "\uFEFF": "byte order mark",
};

/** Names the first character of a canonical excerpt, since two that differ may look alike. */
function nameOf(rest: string): string {
  const reference = /^&#x([9AD]);/.exec(rest);
  const code = reference ? parseInt(reference[1], 16) : rest.codePointAt(0);
  if (code === undefined) return "the end";
  const character = String.fromCodePoint(code);
  return `${INVISIBLE[character] ?? `"${showInvisible(character)}"`} (${codePointName(code)})`;
}
