// The form of settings. Each control is named after its member of `Settings`.
import type { Mode, Report, Settings } from "../messages.ts";
import { onFileChosen } from "./document-box.ts";
import { find } from "./dom.ts";

type Control = HTMLInputElement | HTMLSelectElement | HTMLTextAreaElement;

const LARGEST_CERTIFICATE = 100_000;
const DER_SEQUENCE = 0x30;

const EXAMPLES: Record<Settings["part"], string> = {
  document: "",
  id: "_a75adf55",
  name: "saml:Assertion",
  subtrees: "//*[@currency = 'EUR']",
  nodes: "(//. | //@* | //namespace::*)[ancestor-or-self::item]",
};

export class Controls {
  readonly #form = find<HTMLFormElement>("#settings");
  readonly #onChange: () => void;
  #suggestions: Report["suggestions"];

  constructor(onChange: () => void) {
    this.#onChange = onChange;
    this.#form.addEventListener("input", ({ target }) => (target as Control).name && onChange());
    this.#form.addEventListener("submit", (event) => event.preventDefault());
    onFileChosen(find("#key"), (file) => this.openCertificate(file));
  }

  get #controls(): Control[] {
    return [...this.#form.querySelectorAll<Control>("[name]")];
  }

  read(): Settings {
    const data = new FormData(this.#form);
    const entries = this.#controls.map(({ name, type }) => {
      if (name === "allow") return [name, data.getAll(name)];
      return [name, type === "checkbox" ? data.has(name) : data.get(name)];
    });
    return Object.fromEntries(entries);
  }

  /** What is not given goes back to its default. */
  write(settings: Partial<Settings>): void {
    this.#form.reset();
    for (const control of this.#controls) {
      const value = settings[control.name as keyof Settings];
      if (value === undefined) continue;
      if (!("checked" in control) || control.type === "text") control.value = String(value);
      else control.checked = value === true || [value].flat().some((entry) => entry === control.value);
    }
  }

  /** Shows the controls that apply. `data-when="a=x,y b=z"` asks that a be x or y, and that b be z. */
  adapt(mode: Mode): void {
    const { part, algorithm } = this.read();
    // C14N 2.0 has no node-sets.
    find<HTMLOptionElement>("option[value=nodes]").disabled = algorithm === "c14n2";
    if (algorithm === "c14n2" && part === "nodes") find<HTMLSelectElement>("[name=part]").value = "subtrees";

    const settings = this.read();
    const state: Record<string, unknown> = { ...settings, mode };
    for (const element of document.querySelectorAll<HTMLElement>("[data-when]")) {
      const conditions = element.dataset.when!.split(" ").map((condition) => condition.split(/[=,]/));
      element.hidden = !conditions.every(([name, ...values]) => values.includes(String(state[name])));
    }
    find<HTMLInputElement>("[name=selector]").placeholder = EXAMPLES[settings.part];
    this.suggest(this.#suggestions);
  }

  suggest(suggestions: Report["suggestions"]): void {
    this.#suggestions = suggestions;
    const { part } = this.read();
    const values = (part === "id" || part === "name" ? suggestions?.[part] : undefined) ?? [];
    const list = find<HTMLDataListElement>("#suggestions");
    // A list that is replaced closes under the user's hands.
    if (values.join() === [...list.options].map(({ value }) => value).join()) return;
    list.replaceChildren(...values.map((value) => new Option(value, value)));
  }

  /** DER goes into the field as base64. */
  async openCertificate(file: File): Promise<void> {
    const field = find<HTMLTextAreaElement>("[name=certificate]");
    const buffer = file.size <= LARGEST_CERTIFICATE ? await file.arrayBuffer().catch(() => undefined) : undefined;
    if (!buffer) {
      field.setCustomValidity(`${file.name} cannot be read, or is too large for a certificate.`);
      field.reportValidity();
      return field.addEventListener("blur", () => field.setCustomValidity(""), { once: true });
    }

    const bytes = new Uint8Array(buffer);
    field.value = bytes[0] === DER_SEQUENCE
      ? btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""))
      : new TextDecoder().decode(bytes);
    this.#onChange();
  }
}
