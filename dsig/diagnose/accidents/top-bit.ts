// UTF-8 whose bytes lost their top bit, as by Node's toString("ascii"), so that "é" became "C)".
import { decodeUtf8 } from "../../../base/utf8.ts";
import { combinations } from "../forms/choices.ts";
import type { Subject } from "../subject.ts";
import type { Trial } from "../trial.ts";

export const RESTORED =
  'with the top bits of its UTF-8 set again, which a reader of ASCII such as toString("ascii") clears';

const MOST_WORDS = 24;
const MOST_GUESSES = 300;
/** For each character that is searched. */
const SCAN_COST = 8;

const REFERENCE = "&(?:lt|gt|amp|quot|apos|#[0-9]{1,7}|#x[0-9A-Fa-f]{1,6});";
/** What is left of a continuation byte. Canonical XML escapes some of these. */
const TAIL = `(?:&(?:lt|gt|amp|quot|#x9|#xA);|(?!${REFERENCE})[\\0-\\x3F])`;
/** What is left of Latin letters and signs, of Greek and Cyrillic, of characters of three bytes, and of emoji. */
const REMNANT = `[B-EN-Q]${TAIL}|[\\x60-\\x6F]${TAIL}{2}|p\\x1F${TAIL}{2}`;
const REMNANT_OR_REFERENCE = /* @__PURE__ */ new RegExp(`(${REMNANT})|${REFERENCE}`, "g");
const STARTS_WITH_REMNANT = /* @__PURE__ */ new RegExp(`^(?:${REMNANT})`);
/** What is left of a byte order mark. */
const CLEARED_MARK = "o;?";
const LONGEST_REMNANT = 19;
const UNESCAPED: Record<string, string> = {
  "&lt;": "<",
  "&gt;": ">",
  "&amp;": "&",
  "&quot;": '"',
  "&#x9;": "\t",
  "&#xA;": "\n",
};

// deno-lint-ignore no-control-regex
const CONTROL = /[\0-\x08\x0B\x0C\x0E-\x1F]/;
/** A literal section (group 1), or a tag. A "<" that starts neither is what is left of a character. */
const TAG =
  /(<\?[^]*?(?:\?>|$)|<!--[^]*?(?:-->|$)|<!\[CDATA\[[^]*?(?:\]\]>|$))|<(?:[!?/][^<>]*|[\w.:-]+(?:\s+[\w.:-]+\s*=[^<>]*|\s*\/?))>/g;
/** A quote that a letter follows does not end a value. */
const VALUE = /(?<==")[^"]+(?:"(?=[\w,.-])[^"]*)*|(?<==')[^']+(?:'(?=[\w,.-])[^']*)*/g;
/** The start of base64, hex, an ID or a URI. */
const CODE = /^\s*(?:(?=[a-z+/]*[A-Z\d])[\w+/=-]{28}|https?:|urn:)/;

/** Characters that may be what is left of one. */
interface Site {
  readonly start: number;
  readonly end: number;
  readonly character: string;
  /** Sites in the same surroundings are restored together. */
  readonly word: string;
  readonly odds: "certain" | "likely" | "possible";
}

export function* topBitTrials({ form, bytes, bench }: Subject): Generator<Trial> {
  // Nothing else is left of a document that went through such a reader.
  if (form.length !== bytes.length) return;
  bench.effort.spend(SCAN_COST * form.length);
  for (const attempt of restorations(form)) yield { cause: "encoding", undoing: RESTORED, attempt };
}

/** What was lost cannot be told from ordinary text, so these are guesses, the likeliest first. */
export function restorations(text: string): (() => string)[] {
  const sites = [...sitesIn(text)];
  if (sites.length === 0) return [];

  const likely = new Set(sites.filter(({ odds }) => odds === "likely").map(({ word }) => word));
  const possible = sites.filter(({ odds }) => odds === "possible").map(({ word }) => word);
  const words = [...new Set([...likely, ...possible])].slice(0, MOST_WORDS);

  return combinations(words.map(() => [false, true]), MOST_GUESSES).map((isFlipped) => () => {
    const chosen = sites.filter(({ odds, word }) =>
      odds === "certain" || likely.has(word) !== (isFlipped[words.indexOf(word)] ?? false)
    );
    return chosen.map(({ start, character }, at) => text.slice(chosen[at - 1]?.end ?? 0, start) + character).join("") +
      text.slice(chosen.at(-1)?.end ?? 0);
  });
}

function* sitesIn(markup: string): Generator<Site> {
  let end = markup.startsWith(CLEARED_MARK) ? CLEARED_MARK.length : 0;
  if (end > 0) yield { start: 0, end, character: "", word: CLEARED_MARK, odds: "certain" };

  for (const { 0: tag, 1: literal, index } of markup.matchAll(TAG)) {
    yield* sitesInText(markup.slice(end, index), end);
    if (literal) yield* sitesInText(literal.replace(/[<&]/g, "_"), index);
    else for (const value of tag.matchAll(VALUE)) yield* sitesInText(value[0], index + value.index);
    end = index + tag.length;
  }
}

function* sitesInText(text: string, offset: number): Generator<Site> {
  if (CODE.test(text)) return;
  let endOfLast = -1;

  for (const { 1: remnant, index: at } of text.matchAll(REMNANT_OR_REFERENCE)) {
    if (!remnant) continue;
    const end = at + remnant.length;
    const isInRow = endOfLast === at || STARTS_WITH_REMNANT.test(text.slice(end, end + LONGEST_REMNANT));
    const odds = oddsOf(remnant, text.charAt(at - 1) + text.charAt(end), isInRow);
    const character = odds && restored(remnant);
    if (!odds || !character) continue;

    yield { start: offset + at, end: offset + end, character, word: text.slice(Math.max(0, at - 1), end + 1), odds };
    endOfLast = end;
  }
}

function restored(remnant: string): string | undefined {
  const cleared = remnant.replace(/&#?\w+;/g, (escape) => UNESCAPED[escape] ?? escape);
  const character = decodeUtf8(Uint8Array.from(cleared, (each) => each.charCodeAt(0) | 0x80));
  return /[\p{C}\uFFFD]/u.test(character) ? undefined : character;
}

function oddsOf(remnant: string, neighbours: string, isInRow: boolean): Site["odds"] | undefined {
  if (CONTROL.test(remnant) || /<|&(?!#?\w+;)/.test(remnant)) return "certain";
  // A small letter before digits or spaces is ordinary text, unless it stands among other remnants.
  if (/^[\x60-p]/.test(remnant)) return isInRow ? "possible" : undefined;
  if (/^[N-Q]/.test(remnant)) return isInRow ? "likely" : undefined;
  return /[a-z]/.test(neighbours) ? "likely" : "possible";
}
