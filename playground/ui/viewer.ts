// Shows a sheet. Its rows are grouped in blocks, and only the blocks near the window have any content.
import { type Column, type Mark, MARK_BITS, MARKS, type Sheet } from "../messages.ts";
import { find, make } from "./dom.ts";
import { drawRow } from "./text.ts";

const BLOCK_ROWS = 40;
const BLOCK_CHARACTERS = 4000;
/** Past this many, blocks grow instead. */
const MOST_BLOCKS = 4000;
const ROW_PIXELS = 20;
const CHARACTER_PIXELS = 7.6;
/** Browsers cannot scroll much further than twice this. */
const TALLEST_PIXELS = 8_000_000;

/** The marks that "Previous" and "Next" do not stop at. */
const QUIET: readonly Mark[] = ["", "outside"];

interface Block {
  element: HTMLElement;
  firstRow: number;
  endRow: number;
}

export class Viewer {
  readonly #scroller = find("#rows");
  readonly #blocks = new Map<Element, Block>();
  readonly #observer: IntersectionObserver;
  #columns: Column[] = [];
  #current = -1;

  constructor() {
    const options = { root: this.#scroller, rootMargin: "400px 0px" };
    this.#observer = new IntersectionObserver((entries) => {
      for (const { target, isIntersecting } of entries) {
        const block = this.#blocks.get(target);
        if (block && isIntersecting) this.#fill(block);
        else if (block) this.#empty(block);
      }
    }, options);

    find("#previous").addEventListener("click", () => this.#step(-1));
    find("#next").addEventListener("click", () => this.#step(1));
    this.#scroller.addEventListener("keydown", (event) => {
      if (event.ctrlKey || event.metaKey || event.altKey) return;
      if (event.key === "n" || event.key === "p") this.#step(event.key === "n" ? 1 : -1);
    });
    // A selection stays in the column in which it began.
    this.#scroller.addEventListener("pointerdown", ({ target }) => {
      this.#scroller.dataset.selecting = (target as Element).closest(".second") ? "second" : "first";
    });
  }

  show({ columns, legend, opensAt }: Sheet): void {
    this.#columns = columns;
    this.#current = -1;
    find("#sheet").classList.toggle("paired", columns.length > 1);
    find("#titles").replaceChildren(...columns.map(({ title }) => make("span", "", title)));
    find("#legend").replaceChildren(...legend.map(([mark, label]) => make("li", mark, label)));
    find("#steps").hidden = legend.length === 0;

    this.#layOut();
    this.#scroller.scrollTop = 0;
    const [first] = this.#blocks.values();
    if (first) this.#fill(first);
    if (opensAt) this.reveal(opensAt);
  }

  /** Scrolls to an offset of the first column. */
  reveal(offset: number): void {
    const { starts, lines } = this.#columns[0];
    const row = starts.findIndex((start) => start > offset) - 1;
    this.#goTo(row < 0 ? lines.length - 1 : row, offset);
  }

  focus(): void {
    this.#scroller.focus();
  }

  #layOut(): void {
    this.#observer.disconnect();
    this.#blocks.clear();

    const rows = this.#columns[0].lines.length;
    const mostRows = Math.max(BLOCK_ROWS, rows / MOST_BLOCKS);
    const perLine = Math.max(20, this.#scroller.clientWidth / this.#columns.length / CHARACTER_PIXELS - 8);
    const heights: number[] = [];
    for (let row = 0; row < rows;) {
      const firstRow = row;
      let characters = 0;
      let lines = 0;
      for (; row < rows && row - firstRow < mostRows && characters < BLOCK_CHARACTERS; row++) {
        let length = 0;
        for (const { starts } of this.#columns) length = Math.max(length, starts[row + 1] - starts[row]);
        characters += length;
        lines += Math.ceil(length / perLine);
      }
      const element = make("div", "block");
      this.#blocks.set(element, { element, firstRow, endRow: row });
      heights.push(lines * ROW_PIXELS);
    }

    const scale = Math.min(1, TALLEST_PIXELS / heights.reduce((sum, height) => sum + height, 0));
    const fragment = new DocumentFragment();
    for (const [index, { element }] of [...this.#blocks.values()].entries()) {
      element.style.height = `${heights[index] * scale}px`;
      fragment.append(element);
      this.#observer.observe(element);
    }
    this.#scroller.replaceChildren(fragment);
  }

  #fill({ element, firstRow, endRow }: Block): void {
    if (element.firstChild) return;
    for (let row = firstRow; row < endRow; row++) element.append(this.#draw(row));
    element.style.height = "";
  }

  #empty({ element }: Block): void {
    if (!element.firstChild) return;
    element.style.height = `${element.getBoundingClientRect().height}px`;
    element.replaceChildren();
  }

  #draw(row: number): HTMLElement {
    const cells = this.#columns.map((column, index) => {
      const cell = make("div", index === 0 ? "cell first" : "cell second", drawRow(column, row));
      if (column.lines[row]) cell.dataset.line = String(column.lines[row]);
      cell.classList.toggle("void", column.starts[row] === column.starts[row + 1]);
      return cell;
    });
    const element = make("div", "row", ...cells);
    element.classList.toggle("changed", this.#marksIn(row) !== 0);
    element.classList.toggle("current", row === this.#current);
    return element;
  }

  /** A bit for each mark in a row, but for the quiet ones. */
  #marksIn(row: number): number {
    let marks = 0;
    for (const { paint, starts } of this.#columns) {
      for (let at = starts[row]; at < starts[row + 1]; at++) marks |= 1 << (paint[at] & MARK_BITS);
    }
    return QUIET.reduce((rest, mark) => rest & ~(1 << MARKS.indexOf(mark)), marks);
  }

  /** Goes to the next row with a change, or in one column to the next row at which the marks change. */
  #step(direction: 1 | -1): void {
    const rows = this.#columns[0].lines.length;
    const isPaired = this.#columns.length > 1;
    const from = this.#current < 0 && direction < 0 ? 0 : this.#current;
    for (let passed = 1; passed <= rows; passed++) {
      const row = (from + rows + direction * passed) % rows;
      const marks = this.#marksIn(row);
      if (marks !== 0 && (isPaired || row === 0 || marks !== this.#marksIn(row - 1))) return this.#goTo(row);
    }
  }

  #goTo(row: number, offset?: number): void {
    const blocks = [...this.#blocks.values()];
    const index = blocks.findIndex(({ endRow }) => row < endRow);
    if (index < 0) return;

    // With its neighbours at their true height, the row stays where it is put.
    for (const block of blocks.slice(Math.max(0, index - 1), index + 2)) this.#fill(block);
    this.#scroller.querySelector(".current")?.classList.remove("current");
    this.#current = row;
    const element = blocks[index].element.children[row - blocks[index].firstRow];
    element.classList.add("current");

    const spans = [...element.querySelectorAll<HTMLElement>(".first [data-end]")];
    const target = spans.find(({ dataset }) => Number(dataset.end) > (offset ?? Infinity)) ?? element;
    const top = target.getBoundingClientRect().top - this.#scroller.getBoundingClientRect().top;
    const { clientHeight } = this.#scroller;
    if (top < 0 || top > clientHeight * 0.7) this.#scroller.scrollTop += top - clientHeight / 4;
  }
}
