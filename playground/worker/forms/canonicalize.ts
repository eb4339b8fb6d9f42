// The source beside its canonical form.
import type { XmlDocument } from "../../../mod.ts";
import type { Note, Report, Settings, Sheet } from "../../messages.ts";
import { digestOf, sizeOf } from "../digests.ts";
import type { Source } from "../input/source.ts";
import { elementsOf, looksLikeId, type NodeTest } from "../nodes.ts";
import { BY_TAG, diffSpans } from "../text/diff.ts";
import { Painted } from "../text/painted.ts";
import { Placement } from "../text/placement.ts";
import { pairedSheet } from "../text/sheet.ts";
import type { Span } from "../text/tokens.ts";
import { type Form, formOf } from "./form.ts";

const MOST_SUGGESTIONS = 100;

export async function canonicalizeReport(source: Source, settings: Settings): Promise<Report> {
  let suggestions: Report["suggestions"];
  try {
    suggestions = suggestionsFor(source.document);
    const form = formOf(source, settings);
    return { notes: [await digestNote(form)], sheets: [sheetOf(source, form)], canonical: form.bytes, suggestions };
  } catch (error) {
    return { ...source.fault(error), suggestions };
  }
}

/** What the field for the part offers. */
function suggestionsFor(document: XmlDocument): Report["suggestions"] {
  const ids = new Set<string>();
  const names = new Set<string>();
  for (const { name, attributes } of elementsOf(document)) {
    if (names.size < MOST_SUGGESTIONS) names.add(name);
    if (ids.size >= MOST_SUGGESTIONS) continue;
    for (const { value } of attributes.filter(looksLikeId)) ids.add(value);
  }
  return { id: [...ids], name: [...names] };
}

async function digestNote({ bytes }: Form): Promise<Note> {
  const digests = await Promise.all((["SHA-256", "SHA-1", "SHA-384", "SHA-512"] as const).map(async (hash) => {
    const { base64, hex } = await digestOf(hash, bytes);
    return [[hash, base64], [`${hash} in hex`, hex]] as [string, string][];
  }));
  return {
    tone: "plain",
    title: `The canonical form has ${sizeOf(bytes)}`,
    facts: digests[0],
    more: ["SHA-1, SHA-384 and SHA-512", digests.slice(1).flat()],
  };
}

function sheetOf({ text, document }: Source, form: Form): Sheet {
  const before = new Painted("Source", text);
  const after = new Painted("Canonical form", form.text);
  const placement = form.has && Placement.of(document, before);
  const spans = placement ? spansOf(document, placement, form.has!) : [{ start: 0, end: text.length }];
  const shared = diffSpans(text, spans, form.text, BY_TAG);

  before.mark("outside");
  for (const { start, end } of spans) before.mark("removed", start, end);
  after.mark("added");
  for (const { a, b, length } of shared) {
    before.mark("", a, a + length);
    after.mark("", b, b + length);
  }

  const legend: Sheet["legend"] = [["removed", "Removed"], ["added", "Added"]];
  if (placement) legend.push(["outside", "Outside the part"]);
  return { ...pairedSheet(before, after, shared, legend), opensAt: spans.at(0)?.start };
}

function spansOf(document: XmlDocument, placement: Placement, has: NodeTest): Span[] {
  const spans: Span[] = [];
  for (const [{ start, end }, node] of placement.within(document)) {
    if (!has(node)) continue;
    const last = spans.at(-1);
    if (last?.end === start) last.end = end;
    else spans.push({ start, end });
  }
  return spans;
}
