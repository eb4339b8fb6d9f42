// A CR lost or gained in text, and a tab or line feed in a value that has become a space.
import { CR } from "../../../base/ascii.ts";
import { isBlank } from "../../../base/characters.ts";
import { MARKUP } from "../../../edit/markup-patterns.ts";
import { tagOffsets } from "../../../tree/offsets.ts";
import { isOutside } from "../../references/uris.ts";
import type { Effort } from "../effort.ts";
import type { Subject } from "../subject.ts";
import type { Trial } from "../trial.ts";

/** A text, or the value of an attribute, that has white space which an accident may have changed. */
interface Piece {
  readonly start: number;
  readonly text: string;
  /** Undefined for a text. */
  readonly attribute: string | undefined;
}

/** A way to put a piece of a canonical form back as it was. */
interface Edit {
  readonly undoing: string;
  readonly isOfValues?: boolean;
  readonly find: RegExp;
  readonly put: string;
}

const LOST = "with a CR that the text has lost";
const GAINED = "without a CR that the text has gained";
const BREAK = "with a line end in a value that has become white space";

const BEFORE_LINE_FEEDS: Edit = { undoing: LOST, find: /(?<!&#xD;)\n/g, put: "&#xD;\n" };
const COMMON: readonly Edit[] = [
  { undoing: GAINED, find: /&#xD;/g, put: "" },
  BEFORE_LINE_FEEDS,
  { undoing: LOST, find: /\n/g, put: "&#xD;" },
  { undoing: "with a line feed in a value that has become a space", isOfValues: true, find: / /g, put: "&#xA;" },
  { undoing: "with a tab in a value that has become a space", isOfValues: true, find: / /g, put: "&#x9;" },
];
/** XML 1.1 has two more line ends, which xmldom turns into line feeds in any document. */
const RARE: readonly Edit[] = [
  { undoing: GAINED, find: /&#xD;\n?/g, put: "\n" },
  { undoing: BREAK, isOfValues: true, find: / /g, put: "&#xD;&#xA;" },
  { undoing: BREAK, isOfValues: true, find: / {2}/g, put: "&#xD;&#xA;" },
  { undoing: "with a U+2028 that has become a line feed", find: /\n/g, put: "\u2028" },
  { undoing: "with a U+0085 that has become a line feed", find: /\n/g, put: "\x85" },
];

// In the bytes of the budget, for each character that is scanned or put in.
const SCAN_COST = 6;
const REPLACEMENT_COST = 8;

const ATTRIBUTE = /([^\s<="']+)(\s*=\s*)("[^"]*"|'[^']*')|[^\s<="']+/g;

const piecesBySubject = /* @__PURE__ */ new WeakMap<Subject, Piece[]>();

/** The trials that change every place at once. */
export function lineEndTrials(subject: Subject): Trial[] {
  if (isOutside(subject.reference?.uri) && subject.reference!.transforms.length === 0) {
    return [
      trial(GAINED, () => subject.form.replaceAll("\r\n", "\n")),
      trial(LOST, () => subject.form.replace(/\r?\n/g, "\r\n")),
    ];
  }

  const { effort } = subject.bench;
  const pieces = (): Piece[] => piecesIn(subject);
  return [
    bareTrial(subject, "the tabs and line ends that stand bare in values", [true]),
    bareTrial(subject, "the CRs that stand bare in text", [false]),
    bareTrial(subject, "the line ends and tabs that stand bare in text and values", [true, false]),
    ...COMMON.map((edit) => trial(edit.undoing, () => edited(subject.form, pieces(), edit, effort))),
    ...lostReturnTrials(subject),
  ];
}

/** Java ends the lines of base64 with CR LF, and a serializer that does not escape the CR loses it. */
export function lostReturnTrials(subject: Subject): Trial[] {
  const texts = (): Piece[] => piecesIn(subject).filter(({ text }) => !isBlank(text));
  return [trial(LOST, () => edited(subject.form, texts(), BEFORE_LINE_FEEDS, subject.bench.effort))];
}

/** The trials that change the values of one name, one text or value, or one character. There can be very many. */
export function* singleLineEndTrials(subject: Subject): Generator<Trial> {
  const { form, bench: { effort } } = subject;
  const pieces = piecesIn(subject).filter(({ text }) => !isBlank(text));
  const byName = new Map<string | undefined, Piece[]>();
  for (const piece of pieces) {
    if (!byName.has(piece.attribute)) byName.set(piece.attribute, []);
    byName.get(piece.attribute)!.push(piece);
  }
  const groups = [...byName.values()].filter((group) => group.length > 1);

  for (const edits of [COMMON, RARE]) {
    for (const chosen of [...edits === RARE ? [pieces] : [], ...groups, ...pieces.map((piece) => [piece])]) {
      for (const edit of edits.filter((edit) => chosen.some((piece) => fits(edit, piece)))) {
        yield trial(edit.undoing, () => edited(form, chosen, edit, effort));
      }
    }
    for (const piece of pieces) {
      for (const { undoing, find, put } of edits.filter((edit) => fits(edit, piece))) {
        for (const { 0: found, index } of piece.text.matchAll(find)) {
          const at = piece.start + index;
          yield trial(undoing, () => form.slice(0, at) + put + form.slice(at + found.length));
        }
      }
    }
  }
}

/** A signer that digests its own tree, and then writes these characters bare, leaves them to be seen in the source. */
function bareTrial(subject: Subject, what: string, kinds: readonly boolean[]): Trial {
  const { place: { version, index }, bench: { effort } } = subject;

  function respell(): string | undefined {
    if (kinds.includes(false) && !version.utf8.includes(CR)) return undefined;
    const { before, after } = tagOffsets(version.document.root)!;
    let root: string | undefined = version.text(before, after);
    for (const isOfValues of kinds) {
      const find = isOfValues ? /[\t\n\r]/g : /\r/g;
      const put = (bare: string): string => `&#${bare.charCodeAt(0)};`;
      root &&= edited(root, piecesOf(root, find, effort), { isOfValues, find, put }, effort);
    }
    return root && version.text(0, before) + root + version.text(after);
  }

  return trial(`with ${what}, which no parser keeps`, () => {
    const respelt = version.derive(what, respell);
    return respelt && subject.at({ version: respelt, index });
  });
}

function trial(undoing: string, attempt: Trial["attempt"]): Trial {
  return { cause: "line-ends", undoing, attempt };
}

function fits({ isOfValues = false, find }: Pick<Edit, "isOfValues" | "find">, { attribute, text }: Piece): boolean {
  return isOfValues === (attribute !== undefined) && text.search(find) >= 0;
}

/** Returns undefined if the edit fits none of the pieces. */
function edited(
  markup: string,
  pieces: readonly Piece[],
  edit: Pick<Edit, "isOfValues" | "find"> & { put: string | ((found: string) => string) },
  effort: Effort,
): string | undefined {
  let result = "";
  let copied = 0;
  for (const piece of pieces) {
    if (!fits(edit, piece)) continue;
    const text = piece.text.replace(edit.find, edit.put as string);
    effort.spend(REPLACEMENT_COST * (1 + Math.abs(text.length - piece.text.length)));
    result += markup.slice(copied, piece.start) + text;
    copied = piece.start + piece.text.length;
  }
  return copied === 0 ? undefined : result + markup.slice(copied);
}

function piecesIn(subject: Subject): Piece[] {
  if (!piecesBySubject.has(subject)) {
    piecesBySubject.set(subject, piecesOf(subject.form, /[ \n]|&#xD;/, subject.bench.effort));
  }
  return piecesBySubject.get(subject)!;
}

/** The texts and values that hold a pattern. A value comes with its quotes. */
function piecesOf(markup: string, pattern: RegExp, effort: Effort): Piece[] {
  effort.spend(SCAN_COST * markup.length);
  const pieces: Piece[] = [];
  for (const { 0: part, 3: tag, index } of markup.matchAll(MARKUP)) {
    if (part.search(pattern) < 0) continue;
    if (!part.startsWith("<")) pieces.push({ start: index, text: part, attribute: undefined });

    for (const { 1: attribute, 2: equals, 3: text, index: at } of tag?.matchAll(ATTRIBUTE) ?? []) {
      if (text?.search(pattern) >= 0) {
        pieces.push({ start: index + at + attribute.length + equals.length, text, attribute });
      }
    }
  }
  return pieces;
}
