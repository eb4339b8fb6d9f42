// Cuts texts into short rows, so that the page can draw a few at a time, even of a document that is one line.
import type { Column, Sheet } from "../../messages.ts";
import type { Shared } from "./diff.ts";
import { followsLineEnd } from "./lines.ts";
import type { Painted } from "./painted.ts";

/** From this length on, a row ends between two tags. */
const LONG_ROW = 56;
const LONGEST_ROW = 1024;

export function singleSheet(painted: Painted, legend: Sheet["legend"]): Sheet {
  const starts = [0];
  cutUpTo(painted.text, starts, painted.text.length);
  return { name: painted.title, columns: [columnOf(painted, starts)], legend };
}

/** Rows that keep what the two texts share at the same height. */
export function pairedSheet(a: Painted, b: Painted, shared: readonly Shared[], legend: Sheet["legend"]): Sheet {
  const startsA = [0];
  const startsB = [0];
  const level = (endA: number, endB: number): void => {
    cutUpTo(a.text, startsA, endA);
    cutUpTo(b.text, startsB, endB);
    while (startsA.length < startsB.length) startsA.push(endA);
    while (startsB.length < startsA.length) startsB.push(endB);
  };

  let doneA = 0;
  let doneB = 0;
  for (const run of shared) {
    // Whole lines that only one side has get rows of their own.
    const lineA = lastLineStart(a.text, doneA, run.a);
    const lineB = lastLineStart(b.text, doneB, run.b);
    if (lineA !== undefined && lineB !== undefined) level(lineA, lineB);
    else if (Math.max(run.a - doneA, run.b - doneB) > LONGEST_ROW) level(run.a, run.b);

    for (let passed = 1; passed <= run.length; passed++) {
      if (endsRow(a.text, startsA[startsA.length - 1], run.a + passed)) level(run.a + passed, run.b + passed);
    }
    doneA = run.a + run.length;
    doneB = run.b + run.length;
  }
  level(a.text.length, b.text.length);

  return { name: a.title, columns: [columnOf(a, startsA), columnOf(b, startsB)], legend };
}

function lastLineStart(text: string, from: number, to: number): number | undefined {
  for (let at = to; at >= from; at--) if (at === 0 || followsLineEnd(text, at)) return at;
  return undefined;
}

function endsRow(text: string, start: number, at: number): boolean {
  if (followsLineEnd(text, at)) return true;
  if (at - start < LONG_ROW) return false;
  if (text[at] === "<" && text[at - 1] === ">" && text[at + 1] !== "/") return true;
  return at - start >= LONGEST_ROW && text.codePointAt(at - 1)! <= 0xffff;
}

function cutUpTo(text: string, starts: number[], end: number): void {
  let start = starts[starts.length - 1];
  for (let at = start + 1; at <= end; at++) if (at === end || endsRow(text, start, at)) starts.push(start = at);
}

function columnOf({ title, text, paint }: Painted, starts: number[]): Column {
  const lines = new Int32Array(starts.length - 1);
  let line = 0;
  for (let row = 0; row < lines.length; row++) {
    const start = starts[row];
    if (start < starts[row + 1] && (start === 0 || followsLineEnd(text, start))) lines[row] = ++line;
  }
  return { title, text, paint, starts: Int32Array.from(starts), lines };
}
