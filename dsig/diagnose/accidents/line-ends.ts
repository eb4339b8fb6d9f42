// A CR lost or gained in text, and a tab or line feed in a value that has become a space.
import { isBlank } from "../../../base/characters.ts";
import { decodeUtf8 } from "../../../base/utf8.ts";
import { tagOffsets } from "../../../tree/offsets.ts";
import { isOutside } from "../../references/uris.ts";
import { MARKUP, QUOTED } from "../../syntax/markup-patterns.ts";
import type { Subject, Trial } from "../subject.ts";
import type { Workbench } from "../workbench.ts";

/** A way to put a piece of canonical text, or a value, back as it was. */
interface Edit {
  readonly undoing: string;
  readonly isOfValues?: boolean;
  readonly find: RegExp;
  readonly put: string;
}

const LOST = "with a CR that the text has lost";
const GAINED = "without a CR that the text has gained";

const BEFORE_LINE_FEEDS: Edit = { undoing: LOST, find: /(?<!&#xD;)\n/g, put: "&#xD;\n" };
const EDITS: readonly Edit[] = [
  { undoing: GAINED, find: /&#xD;/g, put: "" },
  { undoing: GAINED, find: /&#xD;\n?/g, put: "\n" },
  BEFORE_LINE_FEEDS,
  { undoing: LOST, find: /\n/g, put: "&#xD;" },
  { undoing: "with a line feed in a value that has become a space", isOfValues: true, find: / /g, put: "&#xA;" },
  { undoing: "with a tab in a value that has become a space", isOfValues: true, find: / /g, put: "&#x9;" },
];

/** The trials that change every place at once. */
export function lineEndTrials(subject: Subject, bench: Workbench): Trial[] {
  const trial = (undoing: string, attempt: Trial["attempt"]): Trial => ({ cause: "line-ends", undoing, attempt });
  let decoded: string | undefined;
  const form = (): string => decoded ??= decodeUtf8(subject.bytes);

  if (isOutside(subject.reference?.uri) && subject.reference!.transforms.length === 0) {
    return [
      trial(GAINED, () => form().replaceAll("\r\n", "\n")),
      trial(LOST, () => form().replace(/\r?\n/g, "\r\n")),
    ];
  }

  return [
    bareTrial(subject, bench, "the tabs and line ends that stand bare in values", [true]),
    bareTrial(subject, bench, "the CRs that stand bare in text", [false]),
    bareTrial(subject, bench, "the line ends and tabs that stand bare in text and values", [true, false]),
    ...EDITS.map((edit) => trial(edit.undoing, () => everywhere(form(), edit, () => true))),
    trial(LOST, () => everywhere(form(), BEFORE_LINE_FEEDS, (text) => !isBlank(text))),
  ];
}

function everywhere(
  form: string,
  { isOfValues = false, find, put }: Edit,
  isWanted: (piece: string) => boolean,
): string | undefined {
  if (form.search(find) < 0) return undefined;
  const edited = mapPieces(form, isOfValues, (piece) => isWanted(piece) ? piece.replace(find, put) : piece);
  return edited === form ? undefined : edited;
}

/** A signer that digests its own tree, and then writes these characters bare, leaves them to be seen in the source. */
function bareTrial(subject: Subject, bench: Workbench, what: string, kinds: readonly boolean[]): Trial {
  function respell(): string | undefined {
    const { before, after } = tagOffsets(bench.document.root)!;
    let root = bench.text(before, after);
    for (const ofValues of kinds) {
      const lost = ofValues ? /[\t\n\r]/g : /\r/g;
      if (root.search(lost) < 0) return undefined;
      const respelt = mapPieces(root, ofValues, (piece) => piece.replace(lost, (bare) => `&#${bare.charCodeAt(0)};`));
      if (respelt === root) return undefined;
      root = respelt;
    }
    return bench.text(0, before) + root + bench.text(after);
  }

  return {
    cause: "line-ends",
    undoing: `with ${what}, which no parser keeps`,
    attempt() {
      const version = bench.version(what, respell);
      return version && subject.bytesIn(version.signatures[subject.index], version.processor);
    },
  };
}

/** The trials that change one text or value, and then one character of it. There can be very many. */
export function* singleLineEndTrials({ bytes }: Subject): Generator<Trial> {
  const form = decodeUtf8(bytes);
  const trial = (undoing: string, start: number, length: number, text: string): Trial => ({
    cause: "line-ends",
    undoing,
    attempt: () => form.slice(0, start) + text + form.slice(start + length),
  });

  for (const isWhole of [true, false]) {
    for (const [piece, at, isValue] of piecesOf(form)) {
      for (const { undoing, isOfValues = false, find, put } of isBlank(piece) && !isValue ? [] : EDITS) {
        if (isOfValues !== isValue) continue;
        const matches = [...piece.matchAll(find)];
        if (isWhole && matches.length > 0) yield trial(undoing, at, piece.length, piece.replace(find, put));
        if (isWhole || matches.length < 2) continue;
        for (const match of matches) yield trial(undoing, at + match.index, match[0].length, put);
      }
    }
  }
}

function* piecesOf(markup: string): Generator<[piece: string, start: number, isValue: boolean]> {
  for (const { 0: part, 3: tag, index } of markup.matchAll(MARKUP)) {
    if (!part.startsWith("<")) yield [part, index, false];
    for (const value of tag?.matchAll(QUOTED) ?? []) yield [value[0], index + value.index, true];
  }
}

function mapPieces(markup: string, ofValues: boolean, map: (piece: string) => string): string {
  return markup.replace(MARKUP, (part, _leaf, _section, tag?: string) => {
    if (ofValues) return tag ? part.replace(QUOTED, map) : part;
    return part.startsWith("<") ? part : map(part);
  });
}
