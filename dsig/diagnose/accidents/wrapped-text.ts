// A formatter that wrapped, joined or indented the lines within a text, such as base64 or a distinguished name.
import type { Subject } from "../subject.ts";
import type { Trial } from "../trial.ts";
import { AS_IT_IS, layoutOf, plainStyles, relaid, type Style, trimmed, unindentedStyles } from "./white-space.ts";

/** For each character of the text that a trial edits. */
const EDIT_COST = 4;
const LEAST_BASE64 = 24;
/** The words of prose are shorter. */
const LEAST_BASE64_LINE = 12;

/** A way to put the lines of a text back as they were. */
interface Rewrap {
  readonly undoing: string;
  readonly putsReturns?: boolean;
  edit(text: string): string;
}

/** Each rewrap is tried with each style of white space between the tags. */
interface Range {
  readonly texts: readonly string[];
  readonly rewraps: readonly Rewrap[];
  readonly styles: readonly Style[];
  /** The one text to change. */
  readonly only?: string;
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
];

const BASE64_LINES: readonly Rewrap[] = /* @__PURE__ */ [64, 76].flatMap(base64Lines);

function unindented(text: string): string {
  return text.replace(/\n[ \t]+/g, "\n");
}

function joined(text: string, joint: string): string {
  return text.includes("\n") ? text.split("\n").map(trimmed).filter((line) => line !== "").join(joint) : text;
}

/** The text without white space, if it is base64. */
function base64Of(text: string): string | undefined {
  const words = text.replaceAll("&#xD;", "").match(/[^ \t\n]+/g) ?? [];
  const whole = words.join("");
  const isLong = whole.length >= Math.max(LEAST_BASE64, LEAST_BASE64_LINE * words.length);
  return isLong && whole.length % 4 === 0 && /^[A-Za-z0-9+/]+={0,2}$/.test(whole) ? whole : undefined;
}

/** OpenSSL writes lines of 64, and MIME of 76. Santuario starts and ends the text with a line feed. */
function base64Lines(width: number): Rewrap[] {
  const line = new RegExp(`.{1,${width}}`, "g");
  const margins = [{ before: "", after: "" }, { before: "\n", after: "\n" }, { before: "", after: "\n" }];

  return ["\n", "&#xD;\n"].flatMap((end) =>
    margins.map(({ before, after }): Rewrap => ({
      undoing: `with base64 in lines of ${width}${end === "\n" ? "" : " that end in CR LF"}`,
      putsReturns: end !== "\n",
      edit(text) {
        const lines = base64Of(text)?.match(line) ?? [];
        return lines.length > 1 ? before + lines.join(end) + after : text;
      },
    }))
  );
}

/** The trials that change every text at once. */
export function* wrappedTextTrials(subject: Subject): Generator<Trial> {
  const texts = textsOf(subject);
  if (texts.length === 0) return;
  yield* trialsOf(subject, { texts, rewraps: UNWRAPS, styles: plainStyles(subject) });
  yield* trialsOf(subject, { texts, rewraps: BASE64_LINES, styles: unindentedStyles(subject) });
}

/** The trials that change one text, since the others may have been wrapped by the signer. */
export function* singleWrappedTextTrials(subject: Subject): Generator<Trial> {
  const texts = textsOf(subject);
  const styles = unindentedStyles(subject).slice(0, 2);
  for (const text of texts.length > 1 ? texts : []) {
    yield* trialsOf(subject, { texts: [text], rewraps: [...UNWRAPS, ...BASE64_LINES], styles, only: text });
  }
}

function textsOf(subject: Subject): string[] {
  if (!subject.method) return [];
  const layout = layoutOf(subject);
  subject.bench.effort.spend(EDIT_COST * subject.bytes.length);

  const texts = layout.gaps.filter(({ isBlank }) => !isBlank).map((gap) => layout.textOf(gap));
  return texts.filter((text) => text.includes("\n") || (base64Of(text) && text.length > 64));
}

function* trialsOf(subject: Subject, { texts, rewraps, styles, only }: Range): Generator<Trial> {
  const { effort } = subject.bench;
  const length = texts.reduce((sum, text) => sum + text.length, 0);
  const results = [texts.join("<")];

  for (const { undoing, putsReturns, edit } of rewraps) {
    if (effort.isSpent) return;
    effort.spend(EDIT_COST * length);
    const result = texts.map(edit).join("<");
    if (results.includes(result)) continue;
    results.push(result);

    for (const style of styles) {
      const rule: Style["rule"] = (gap, layout) => {
        if (gap.isBlank) return style.rule(gap, layout);
        effort.spend(EDIT_COST * (gap.end - gap.start));
        const text = layout.textOf(gap);
        return (only ?? text) === text ? edit(text) : undefined;
      };
      const words = style === AS_IT_IS
        ? `${undoing}, so a formatter changed its lines`
        : `${undoing}, and ${style.undoing}`;
      const cause = putsReturns && style === AS_IT_IS ? "line-ends" : "white-space";
      yield relaid(subject, { key: `${style.key} ${result}`, undoing: words, rule }, cause);
    }
  }
}
