// How a failure of the target is shown.
import { saveFailure, visible } from "../command-line.ts";
import type { Failure } from "./target.ts";

const LABEL_WIDTH = 12;
const LONGEST_SHOWN = 2000;
/** Of a long error output, this many lines are shown from each end: a stack trace has its message at one or the other. */
const LINES_PER_END = 10;

/** The kind of the failure, and below it the document and what the target made of it. */
export function describe({ kind, spelling, text, expected, run }: Failure): string {
  const end = typeof run.end === "number" ? `status ${run.end}` : run.end;
  const actual = new TextDecoder("utf-8", { ignoreBOM: true }).decode(run.output);

  return [
    run.end === 0 ? `a ${kind}` : `a ${kind} (${end})`,
    ...labelled("document", [text]),
    ...labelled("expected", [expected]),
    ...labelled("actual", [actual]),
    ...labelled("stderr", linesOf(run.errors)),
    ...labelled("spelling", linesOf(spelling.features.join(", "))),
  ].join("\n");
}

/** Returns the paths of the files. */
export function save({ bytes, expected, run }: Failure, name: string): string[] {
  const files = { xml: bytes, expected, actual: run.output, ...run.errors ? { stderr: run.errors } : {} };
  return Object.entries(files).map(([end, content]) => saveFailure(`${name}.${end}`, content));
}

function labelled(label: string, lines: string[]): string[] {
  return lines.map((line, index) => {
    const margin = (index === 0 ? `  ${label}` : "").padEnd(LABEL_WIDTH);
    return margin + visible(line.slice(0, LONGEST_SHOWN)) + (line.length > LONGEST_SHOWN ? "…" : "");
  });
}

function linesOf(text: string): string[] {
  const lines = text.trimEnd().replaceAll("\t", "    ").match(/[^\r\n]+/g) ?? [];
  if (lines.length <= 2 * LINES_PER_END) return lines;
  return [...lines.slice(0, LINES_PER_END), "…", ...lines.slice(-LINES_PER_END)];
}
