// A formatter that wrapped, joined or indented the lines within a text, such as base64 or a distinguished name.
import type { Gap } from "../forms/gaps.ts";
import type { Subject } from "../subject.ts";
import type { Trial } from "../trial.ts";
import { trimmed } from "./white-space.ts";

/** For each character of the text that a trial edits. */
const EDIT_COST = 4;
const LEAST_BASE64 = 24;
/** The words of prose are shorter. */
const LEAST_BASE64_LINE = 12;
const MOST_SINGLES = 40;
const SHORTEST_LINE = 64;
const CR_LF = "&#xD;\n";

/** A way to put the lines of a text back as they were. */
interface Rewrap {
  readonly undoing: string;
  readonly cause?: Trial["cause"];
  /** `name` is the local name of the element that holds the text. */
  edit(text: string, name: string): string;
}

/** How a signer breaks base64 into lines. */
interface Lines {
  readonly width: number;
  readonly before?: string;
  readonly end?: string;
  readonly after?: string;
}

const UNWRAPS: readonly Rewrap[] = [
  { undoing: "with each wrapped text on one line", edit: (text) => base64Of(text) ?? joined(text, " ") },
  { undoing: "with each wrapped text on one line", edit: (text) => base64Of(text) ?? joined(text, "") },
  { undoing: "with base64 on one line", edit: (text) => base64Of(text) ?? text },
  {
    undoing: "with each wrapped text but base64 on one line",
    edit: (text) => base64Of(text) ? text : joined(text, " "),
  },
  { undoing: "without indentation within text", edit: unindented },
  {
    undoing: "without indentation within and around text",
    edit: (text) => text.includes("\n") ? trimmed(unindented(text)) : text,
  },
  { undoing: "without indentation within and before text", edit: (text) => unindented(text).replace(/^\n/, "") },
  { undoing: "without white space around text", edit: trimmed },
  { undoing: "with the line feeds of base64 put back", edit: (text) => base64Of(text) ? broken(text) : text },
];

/** OpenSSL writes lines of 64, and MIME of 76. Santuario starts and ends the text with a line feed. */
const LINES: readonly Lines[] = /* @__PURE__ */ [64, 76].flatMap((width) =>
  ["\n", CR_LF].flatMap((
    end,
  ) => [{ width, end }, { width, end, before: "\n", after: "\n" }, { width, end, after: "\n" }])
);

/** Some signers treat a certificate unlike their other base64. Where no lines are given, the text stays as it is. */
const UNEVEN_LINES: readonly { signer: string; certificates?: Lines; others?: Lines }[] = [
  { signer: "xmlsec", certificates: { width: 64, after: "\n" }, others: { width: 64 } },
  { signer: "pysaml2", others: { width: 64 } },
  { signer: "Shibboleth", certificates: { width: 64 } },
  { signer: "Shibboleth", certificates: { width: 76 } },
  { signer: "OpenSAML", certificates: { width: 64 }, others: { width: 76, before: "\n", after: "\n" } },
  { signer: "OpenSAML", certificates: { width: 76 }, others: { width: 76, before: "\n", after: "\n" } },
];

function* rewraps(): Generator<Rewrap> {
  yield* UNWRAPS;
  for (const lines of LINES) {
    const undoing = `with base64 in lines of ${lines.width}`;
    const edit = (text: string): string => inLines(text, lines);
    yield lines.end === CR_LF
      ? { undoing: `${undoing} that end in CR LF`, cause: "line-ends", edit }
      : { undoing, edit };
  }
  for (const { signer, certificates, others } of UNEVEN_LINES) {
    yield {
      undoing: `with base64 in lines as ${signer} writes them`,
      edit: (text, name) => inLines(text, name === "X509Certificate" ? certificates : others),
    };
  }
}

function unindented(text: string): string {
  return text.replace(/\n[ \t]+/g, "\n");
}

function joined(text: string, joint: string): string {
  return text.includes("\n") ? text.split("\n").map(trimmed).filter((line) => line !== "").join(joint) : text;
}

/** A line ended at each CR, and at the first of each run of spaces. */
function broken(text: string): string {
  return text.includes("\n") ? text : text.replace(/&#xD;(?! )/g, "$& ").replace(/ ( *)/g, "\n$1");
}

/** The text without white space, if it is base64. */
function base64Of(text: string): string | undefined {
  const words = text.replaceAll("&#xD;", "").match(/[^ \t\n]+/g) ?? [];
  const whole = words.join("");
  const isLong = whole.length >= Math.max(LEAST_BASE64, LEAST_BASE64_LINE * words.length);
  return isLong && whole.length % 4 === 0 && /^[A-Za-z0-9+/]+={0,2}$/.test(whole) ? whole : undefined;
}

function inLines(text: string, lines: Lines | undefined): string {
  if (!lines) return text;
  const { width, before = "", end = "\n", after = "" } = lines;
  const pieces = base64Of(text)?.match(new RegExp(`.{1,${width}}`, "g")) ?? [];
  return pieces.length > 1 ? before + pieces.join(end) + after : text;
}

/** The trials that change every text at once. */
export function wrappedTextTrials(subject: Subject): Iterable<Trial> {
  return trialsOf(subject, wrappedIn(subject));
}

/** The trials that change one text, since the others may have been wrapped by the signer. */
export function* singleWrappedTextTrials(subject: Subject): Generator<Trial> {
  const gaps = wrappedIn(subject);
  for (const gap of gaps.length > 1 ? gaps.slice(0, MOST_SINGLES) : []) yield* trialsOf(subject, [gap]);
}

/** The texts that have lines, or may have had them. */
function wrappedIn(subject: Subject): Gap[] {
  if (!subject.method) return [];
  const { layout, bytes, bench } = subject;
  bench.effort.spend(EDIT_COST * bytes.length);

  const isWrapped = (text: string): boolean => text.includes("\n") || (text.length > SHORTEST_LINE && !!base64Of(text));
  return layout.gaps.filter((gap) => !gap.isBlank && isWrapped(layout.textOf(gap)));
}

function* trialsOf(subject: Subject, gaps: readonly Gap[]): Generator<Trial> {
  if (gaps.length === 0) return;
  const { layout, bench: { effort } } = subject;
  const texts = gaps.map((gap) => layout.textOf(gap));
  const results = [texts.join("<")];

  for (const { undoing, cause = "white-space", edit } of rewraps()) {
    if (effort.isSpent) return;
    effort.spend(EDIT_COST * results[0].length);
    const edited = new Map(gaps.map((gap, at) => [gap, edit(texts[at], layout.nameOf(gap.parent))]));
    const result = [...edited.values()].join("<");
    if (results.includes(result)) continue;

    results.push(result);
    const inference = "The lines within a text were wrapped, joined or indented";
    yield { cause, undoing, inference, attempt: () => layout.write((gap) => edited.get(gap)) };
  }
}
