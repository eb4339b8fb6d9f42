// Draws text so that no character can hide, or reorder its neighbours.
import { type Column, MARK_BITS, MARKS, SYNTAX, SYNTAX_SHIFT } from "../messages.ts";
import { make } from "./dom.ts";

const HIDDEN = /(?![ \t\r\n])([\p{C}\p{Z}\p{Default_Ignorable_Code_Point}])/u;
const WHITE_OR_HIDDEN = /( +|[\p{C}\p{Z}\p{Default_Ignorable_Code_Point}])/u;

const WHITE = new Map([[" ", "space"], ["\t", "tab"], ["\r", "cr"], ["\n", "lf"]]);

/** For messages, which may quote a document. */
export function spelt(text: string): (Node | string)[] {
  return text.split(HIDDEN).map((piece, index) => index % 2 === 0 ? piece : badge(piece));
}

export function drawRow({ text, paint, starts }: Column, row: number): HTMLElement {
  const cell = make("div", "text");
  for (let start = starts[row]; start < starts[row + 1];) {
    let end = start + 1;
    while (end < starts[row + 1] && paint[end] === paint[start]) end++;

    const classes = `${SYNTAX[paint[start] >> SYNTAX_SHIFT]} ${MARKS[paint[start] & MARK_BITS]}`.trim();
    const pieces = text.slice(start, end).split(WHITE_OR_HIDDEN);
    const span = make("span", classes, ...pieces.map((piece, index) => index % 2 === 0 ? piece : invisible(piece)));
    span.dataset.end = String(end);
    cell.append(span);
    start = end;
  }
  return cell;
}

/** The signs for white space come from the style sheet, and so are not copied with the text. */
function invisible(characters: string): HTMLElement {
  const name = WHITE.get(characters[0]);
  return name ? make("i", name, name === "cr" || name === "lf" ? "" : characters) : badge(characters);
}

function badge(character: string): HTMLElement {
  return make("i", "badge", `U+${character.codePointAt(0)!.toString(16).toUpperCase().padStart(4, "0")}`);
}
