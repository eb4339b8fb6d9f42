// A document as the jobs use it: what the library is given, what is shown, and the tree.
import { parse, type XmlDocument, XmlError } from "../../../mod.ts";
import { type Input, LONGEST_EDITABLE, type Note, type Reading, type Report } from "../../messages.ts";
import { offsetOf } from "../text/lines.ts";
import { Painted } from "../text/painted.ts";
import { singleSheet } from "../text/sheet.ts";
import { decode } from "./decode.ts";
import { unwrap } from "./unwrap.ts";

export class Source {
  readonly text: string;
  readonly reading: Reading;
  #document: XmlDocument | undefined;

  static async read(input: Input, index: number, title: string): Promise<Source> {
    const { source, steps } = await unwrap(input);
    return new Source(source, steps, title, source === input ? index : undefined);
  }

  private constructor(readonly xml: Input, steps: string[], readonly title: string, readonly input?: number) {
    const { text, encoding } = decode(xml);
    this.text = text;
    this.reading = {
      steps: encoding ? [...steps, encoding] : steps,
      editable: (encoding || steps.length > 0) && text.length <= LONGEST_EDITABLE ? text : undefined,
    };
  }

  get document(): XmlDocument {
    return this.#document ??= parse(this.xml);
  }

  /** Shows an error beside the text, and points at its place if it has one there. */
  fault(error: unknown): Report {
    const painted = new Painted(this.title, this.text);
    const sheet = singleSheet(painted, []);
    const text = messageOf(error);
    // The place of an XPath error is in its expression.
    if (!(error instanceof XmlError) || error.line === undefined || error.code === "xpath") {
      return { notes: [{ tone: "bad", title: `${this.title}: there is no result`, text }], sheets: [sheet] };
    }

    const offset = Math.max(0, Math.min(offsetOf(this.text, error.line, error.column ?? 1), this.text.length - 1));
    const label = `line ${error.line}, column ${error.column ?? 1}`;
    painted.mark("fault", offset, offset + (this.text.codePointAt(offset)! > 0xffff ? 2 : 1));
    const places: Note["places"] = ["Go to", [{ label, offset, input: this.input }]];
    return {
      notes: [{ tone: "bad", title: `${this.title}: error at ${label}`, text, places }],
      sheets: [{ ...sheet, legend: [["fault", "Error"]], opensAt: offset }],
    };
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}
