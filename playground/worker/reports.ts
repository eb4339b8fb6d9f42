import type { Job, Report } from "../messages.ts";
import { canonicalizeReport } from "./forms/canonicalize.ts";
import { compareReport } from "./forms/compare.ts";
import { messageOf, Source } from "./input/source.ts";
import { verifyReports } from "./signatures/verify.ts";

/** Answers a job. Whatever goes wrong becomes a report, too. */
export async function* reportsOn({ mode, inputs, settings }: Job): AsyncGenerator<Report> {
  const titles = mode === "compare" ? ["First document", "Second document"] : ["Document"];
  const sources: Source[] = [];
  try {
    for (const [index, title] of titles.entries()) sources.push(await Source.read(inputs[index], index, title));

    const readings = sources.map(({ reading }) => reading);
    if (mode === "canonicalize") yield { ...await canonicalizeReport(sources[0], settings), readings };
    else if (mode === "compare") yield { ...await compareReport(sources, settings), readings };
    else for await (const report of verifyReports(sources[0], settings)) yield { ...report, readings };
  } catch (error) {
    const title = sources.length < titles.length ? `${titles[sources.length]}: cannot be read` : "There is no result";
    yield { notes: [{ tone: "bad", title, text: messageOf(error) }], sheets: [] };
  }
}
