// Shows a report: its notes, and one of its sheets.
import type { Note, Place, Report } from "../messages.ts";
import { button, find, make } from "./dom.ts";
import { spelt } from "./text.ts";
import { Viewer } from "./viewer.ts";

const COPIED_MILLISECONDS = 1500;

export class Result {
  readonly #root = find("#result");
  readonly #choice = find<HTMLSelectElement>("#sheets");
  readonly #viewer = new Viewer();
  readonly #editAt: (input: number, offset: number) => boolean;
  #report: Report | undefined;
  #savedUrl = "";

  /** `editAt` puts the caret into an input, and tells whether it could. */
  constructor(editAt: (input: number, offset: number) => boolean) {
    this.#editAt = editAt;
    this.#choice.addEventListener("change", () => this.#showSheet(this.#choice.selectedIndex));
    find("#save").addEventListener("click", () => this.#save());
    find("#copy").addEventListener("click", () => this.#copy());
  }

  /** What is shown no longer answers what is asked. */
  wait(): void {
    this.#root.ariaBusy = "true";
    find("#sheet").inert = true;
  }

  /** A sequel is the report that follows an unfinished one. */
  show(report: Report | undefined, isSequel = false): void {
    this.#root.ariaBusy = "false";
    find("#sheet").inert = false;
    this.#root.classList.toggle("unfinished", report?.unfinished ?? false);
    find("#notes").replaceChildren(...report?.notes.map((note) => this.#drawNote(note)) ?? []);
    if (isSequel) return;

    this.#report = report;
    const sheets = report?.sheets ?? [];
    find("#welcome").hidden = report !== undefined;
    find("#sheet").hidden = sheets.length === 0;
    find("#export").hidden = !report?.canonical;
    find("#choice").hidden = sheets.length < 2;
    this.#choice.replaceChildren(...sheets.map(({ name }) => new Option(name)));
    if (sheets.length > 0) this.#showSheet(0);
    else find("#rows").replaceChildren();
  }

  #showSheet(index: number): void {
    this.#choice.selectedIndex = index;
    this.#viewer.show(this.#report!.sheets[index]);
  }

  #drawNote({ tone, title, text, facts, more, places }: Note): HTMLElement {
    const note = make("section", `note ${tone}`, make("h2", "", ...spelt(title)));
    if (text) note.append(make("p", "", ...spelt(text)));

    const list = drawFacts(facts ?? []);
    if (places) {
      list.append(
        make("dt", "", places[0]),
        make(
          "dd",
          "places",
          ...places[1].map((place) => this.#drawPlace(place)),
        ),
      );
    }
    if (list.firstChild) note.append(list);
    if (more) note.append(make("details", "", make("summary", "", more[0]), drawFacts(more[1])));
    return note;
  }

  #drawPlace({ label, offset, input }: Place): HTMLElement {
    const element = button("link", "", () => {
      if (this.#choice.selectedIndex !== 0) this.#showSheet(0);
      this.#viewer.reveal(offset);
      if (input === undefined || !this.#editAt(input, offset)) this.#viewer.focus();
    });
    element.append(...spelt(label));
    return element;
  }

  #save(): void {
    URL.revokeObjectURL(this.#savedUrl);
    // As XML, a browser might open it, and run what it holds.
    this.#savedUrl = URL.createObjectURL(new Blob([this.#report!.canonical!], { type: "application/octet-stream" }));
    Object.assign(make("a", ""), { href: this.#savedUrl, download: "canonical.xml" }).click();
  }

  async #copy(): Promise<void> {
    const element = find("#copy");
    try {
      await navigator.clipboard.writeText(this.#report!.sheets[0].columns[1].text);
      element.textContent = "Copied";
    } catch {
      element.textContent = "The browser refuses";
    }
    setTimeout(() => element.textContent = "Copy", COPIED_MILLISECONDS);
  }
}

function drawFacts(facts: [string, string][]): HTMLElement {
  return make("dl", "", ...facts.flatMap(([label, value]) => [make("dt", "", label), make("dd", "", ...spelt(value))]));
}
