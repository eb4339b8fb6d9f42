// Two canonical forms side by side.
import { compare, XmlError } from "../../../mod.ts";
import type { Note, Report, Settings } from "../../messages.ts";
import { digestOf, sizeOf } from "../digests.ts";
import type { Source } from "../input/source.ts";
import { BY_TOKEN, diff } from "../text/diff.ts";
import { Painted } from "../text/painted.ts";
import { pairedSheet } from "../text/sheet.ts";
import { type Form, formOf } from "./form.ts";

export async function compareReport(sources: Source[], settings: Settings): Promise<Report> {
  const forms: Form[] = [];
  for (const source of sources) {
    try {
      forms.push(formOf(source, settings));
    } catch (error) {
      return source.fault(error);
    }
  }

  const [first, second] = forms.map(({ text }, index) => new Painted(sources[index].title, text));
  const shared = diff(first.text, second.text, BY_TOKEN);
  first.mark("removed");
  second.mark("added");
  for (const { a, b, length } of shared) {
    first.mark("", a, a + length);
    second.mark("", b, b + length);
  }

  const sheet = pairedSheet(first, second, shared, [["removed", "Only in the first"], ["added", "Only in the second"]]);
  const opensAt = first.text !== second.text && shared[0]?.a === 0 && shared[0].b === 0 ? shared[0].length : 0;
  return { notes: [await verdictOn(forms[0], forms[1])], sheets: [{ ...sheet, opensAt }] };
}

async function verdictOn(a: Form, b: Form): Promise<Note> {
  const [first, second] = await Promise.all([a, b].map(async ({ bytes }) => (await digestOf("SHA-256", bytes)).base64));
  if (a.text === b.text) {
    const text = `Both have one canonical form, of ${sizeOf(a.bytes)}.`;
    return { tone: "good", title: "The documents are the same", text, facts: [["SHA-256", first]] };
  }

  const path = pathOfDifference(a, b);
  const facts: Note["facts"] = [["SHA-256 of the first", first], ["SHA-256 of the second", second]];
  return { tone: "bad", title: "The documents differ", facts: path ? [["First difference", path], ...facts] : facts };
}

/** The form of a part need not be a document, and then has no paths. */
function pathOfDifference(a: Form, b: Form): string | undefined {
  try {
    return compare(a.bytes, b.bytes, { comments: true, allowRelativeNamespaces: true })?.path;
  } catch (error) {
    if (error instanceof XmlError) return undefined;
    throw error;
  }
}
