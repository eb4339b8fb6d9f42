// Finds what two XML texts share. It pairs tags, then the attributes in them, then words, so that marks follow the markup.
import { match } from "./match.ts";
import { attributesOf, nameOf, type Span, tokenize } from "./tokens.ts";

/** A stretch that is the same in both texts, by its start in each. */
export interface Shared {
  a: number;
  b: number;
  length: number;
}

interface Piece extends Span {
  key: string;
}

/** A way to cut a text, and the finer ways for two pieces of one key and for what lies between such pairs. */
export interface Level {
  cut(text: string): Piece[];
  within?: Level;
  between?: Level;
}

const WORD = /<!--[^<]*?-->|<!\[CDATA\[|\]\]>|&#?\w+;|[\w\xc0-\u1fff]+| +|[\ud800-\udbff][^]|[^]/g;

const BY_WORD: Level = {
  cut: (text) =>
    Array.from(text.matchAll(WORD), ({ 0: key, index }) => ({ key, start: index, end: index + key.length })),
};

const BY_ATTRIBUTE: Level = {
  cut(tag) {
    const attributes = attributesOf(tag, { kind: "start", start: 0, end: tag.length });
    const nameEnd = attributes.at(0)?.start ?? Math.max(0, tag.search(/[ \t\r\n]|\/?>/));
    return [
      { key: "<", start: 0, end: nameEnd },
      ...attributes.map(({ name, start, end }) => ({ key: name, start, end })),
      { key: ">", start: attributes.at(-1)?.end ?? nameEnd, end: tag.length },
    ];
  },
  within: BY_WORD,
};

/** For a source and its canonical form, whose tags are the same but for their spelling. */
export const BY_TAG: Level = {
  cut: (text) =>
    tokenize(text).filter(({ kind }) => kind === "start" || kind === "end").map((token) => {
      const name = token.kind === "end" ? "/" : nameOf(text, token);
      return { key: name.slice(name.indexOf(":") + 1), start: token.start, end: token.end };
    }),
  within: BY_ATTRIBUTE,
  between: BY_WORD,
};

/** For two canonical forms, most of whose tags and texts are the same to the letter. */
export const BY_TOKEN: Level = {
  cut: (text) => tokenize(text).map(({ start, end }) => ({ key: text.slice(start, end), start, end })),
  between: BY_TAG,
};

export function diff(a: string, b: string, level: Level): Shared[] {
  const shared: Shared[] = [];

  function share(inA: number, inB: number, length: number): void {
    const last = shared.at(-1);
    if (last && last.a + last.length === inA && last.b + last.length === inB) last.length += length;
    else shared.push({ a: inA, b: inB, length });
  }

  function refine(level: Level | undefined, startA: number, endA: number, startB: number, endB: number): void {
    if (startA === endA || startB === endB) return;
    const partA = a.slice(startA, endA);
    const partB = b.slice(startB, endB);
    if (partA === partB) return share(startA, startB, partA.length);
    if (!level) return;

    const piecesA = level.cut(partA);
    const piecesB = level.cut(partB);
    let doneA = startA;
    let doneB = startB;
    match(piecesA.map(({ key }) => key), piecesB.map(({ key }) => key), (indexA, indexB) => {
      const pieceA = piecesA[indexA];
      const pieceB = piecesB[indexB];
      refine(level.between, doneA, startA + pieceA.start, doneB, startB + pieceB.start);
      doneA = startA + pieceA.end;
      doneB = startB + pieceB.end;
      refine(level.within, startA + pieceA.start, doneA, startB + pieceB.start, doneB);
    });
    refine(level.between, doneA, endA, doneB, endB);
  }

  refine(level, 0, a.length, 0, b.length);
  return shared;
}

/** As `diff`, for only some spans of the first text. */
export function diffSpans(a: string, spans: readonly Span[], b: string, level: Level): Shared[] {
  const shared: Shared[] = [];
  let index = 0;
  let passed = 0;
  for (const run of diff(spans.map(({ start, end }) => a.slice(start, end)).join(""), b, level)) {
    for (let done = 0; done < run.length;) {
      const { start, end } = spans[index];
      const at = start + run.a + done - passed;
      const length = Math.min(run.length - done, end - at);
      if (length > 0) {
        shared.push({ a: at, b: run.b + done, length });
        done += length;
      } else {
        passed += end - start;
        index++;
      }
    }
  }
  return shared;
}
