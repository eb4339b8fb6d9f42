// The worker's part of the page needs no browser, so most of its tests call it directly.
import { type Column, type Input, MARK_BITS, MARKS, type Mode, type Settings } from "../../playground/messages.ts";
import { reportsOn } from "../../playground/worker/reports.ts";

const DEFAULTS: Settings = {
  algorithm: "c14n",
  comments: false,
  allowRelativeNamespaces: false,
  inclusivePrefixes: "",
  trimText: false,
  prefixRewrite: false,
  qnames: "",
  xpathElements: "",
  part: "document",
  selector: "",
  exclude: "",
  idAttributes: "",
  trust: "pasted",
  certificate: "",
  allow: [],
};

/** What the page shows once a job has ended. */
export async function report(mode: Mode, inputs: Input[], settings: Partial<Settings> = {}) {
  const reports = await Array.fromAsync(reportsOn({ mode, inputs, settings: { ...DEFAULTS, ...settings } }));
  return { ...reports[0], notes: reports.at(-1)!.notes };
}

/** The text of a column, with « and » around each run of one mark. */
export function bracketed({ text, paint }: Column, mark: string) {
  const has = (at: number) => at >= 0 && at < text.length && MARKS[paint[at] & MARK_BITS] === mark;
  const spell = (unit: string, at: number) =>
    has(at) ? `${has(at - 1) ? "" : "«"}${unit}${has(at + 1) ? "" : "»"}` : unit;
  return text.split("").map(spell).join("");
}

export function rowsOf({ text, starts, lines }: Column) {
  return Array.from(lines, (_, row) => text.slice(starts[row], starts[row + 1]));
}
