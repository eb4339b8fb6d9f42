// The place where a document is typed, pasted, dropped or opened.
import { type Input, LARGEST_DOCUMENT, LONGEST_EDITABLE, type Reading } from "../messages.ts";
import { find } from "./dom.ts";

export class DocumentBox {
  readonly #root: HTMLElement;
  readonly #area: HTMLTextAreaElement;
  readonly #onChange: () => void;
  /** It is kept beside the textarea, which turns CR LF into LF and is slow on a long text. */
  #value: Input = "";
  #editable: string | undefined;
  /** Counts changes, so that a file which is slow to read does not replace something newer. */
  #version = 0;

  constructor(root: HTMLElement, onChange: () => void) {
    this.#root = root;
    this.#area = find("textarea", root);
    this.#onChange = onChange;

    this.#area.addEventListener("input", () => this.#change(this.#area.value));
    this.#area.addEventListener("paste", (event) => this.#paste(event));
    find(".clear", root).addEventListener("click", () => this.#edit(""));
    find(".edit", root).addEventListener("click", () => this.#edit(this.#editable!));
    onFileChosen(root, (file) => this.open(file));
  }

  get value(): Input {
    return this.#value;
  }

  /** An empty file is a document, though a faulty one. */
  get isEmpty(): boolean {
    return typeof this.#value === "string" && !/\S/.test(this.#value);
  }

  set(value: Input, name = "Pasted text"): void {
    const isHeld = typeof value !== "string" || value.length > LONGEST_EDITABLE;
    const unit = typeof value === "string" ? "characters" : "bytes";
    this.#area.value = isHeld ? "" : value;
    this.#area.hidden = isHeld;
    find(".held", this.#root).hidden = !isHeld;
    find(".held b", this.#root).textContent = name;
    find(".held span", this.#root).textContent = `${value.length.toLocaleString("en")} ${unit}`;
    this.#change(value);
  }

  async open(file: File): Promise<void> {
    const version = ++this.#version;
    try {
      // One byte too many is enough for the worker to refuse it.
      const bytes = new Uint8Array(await file.slice(0, LARGEST_DOCUMENT + 1).arrayBuffer());
      if (version !== this.#version) return;
      this.set(bytes, file.name);
      find(".held span", this.#root).textContent = `${file.size.toLocaleString("en")} bytes`;
    } catch {
      this.#say(`${file.name} cannot be read. Is it a folder?`);
    }
  }

  describe(reading: Reading | undefined): void {
    this.#editable = reading?.editable;
    this.#say(reading?.steps.length ? `Read as ${reading.steps.join(" › ")}` : "");
    find(".edit", this.#root).hidden = this.#editable === undefined;
  }

  editAt(offset: number): boolean {
    if (this.#area.hidden) return false;
    const caret = String(this.#value).slice(0, offset).replaceAll("\r\n", "\n").length;
    this.#area.setSelectionRange(caret, caret);
    this.#area.focus();
    return true;
  }

  #say(message: string): void {
    find(".reading span", this.#root).textContent = message;
  }

  #edit(text: string): void {
    this.set(text);
    this.#area.focus();
  }

  #change(value: Input): void {
    this.#version++;
    this.#value = value;
    this.describe(undefined);
    this.#onChange();
  }

  #paste(event: ClipboardEvent): void {
    const file = event.clipboardData?.files[0];
    const pasted = event.clipboardData?.getData("text/plain") ?? "";
    const { value, selectionStart, selectionEnd } = this.#area;
    const text = value.slice(0, selectionStart) + pasted + value.slice(selectionEnd);
    // Otherwise the browser pastes, and can undo it.
    if (!file && text.length <= LONGEST_EDITABLE && !(text === pasted && text.includes("\r"))) return;

    event.preventDefault();
    if (file) this.open(file);
    else this.set(text);
    if (this.#area.hidden) find(".clear", this.#root).focus();
  }
}

/** Ties the button "Open" within an element to its hidden file input. */
export function onFileChosen(root: HTMLElement, use: (file: File) => void): void {
  const input = find<HTMLInputElement>("input[type=file]", root);
  find(".open", root).addEventListener("click", () => input.click());
  input.addEventListener("change", () => {
    if (input.files?.[0]) use(input.files[0]);
    input.value = "";
  });
}
