// The document with what is signed and what is not, in marks and in words.
import type { Name, XmlDocument, XmlElement } from "../../../mod.ts";
import type { Mark, Note, Place, Sheet } from "../../messages.ts";
import type { Source } from "../input/source.ts";
import { elementsOf, looksLikeId } from "../nodes.ts";
import { lineAt } from "../text/lines.ts";
import { Painted } from "../text/painted.ts";
import { Placement } from "../text/placement.ts";
import { singleSheet } from "../text/sheet.ts";
import type { Check } from "./checks.ts";
import { Coverage } from "./coverage.ts";
import { type Covered, coveredByReference, coveredBySignature, DSIG, isRetraceable, targetOf } from "./covered.ts";

const MOST_PLACES = 6;

const UNTRACED: Note = {
  tone: "warning",
  title: "Some signed bytes cannot be traced to their place",
  text:
    "Entities or transforms make it unclear which parts of the text they come from, so those parts are not marked " +
    "as signed. Choose the signed bytes under “Show” to see exactly what is.",
};

const WRAPPING =
  "It has the same name as a signed element. A wrapping attack looks like this: a program that searches " +
  "the document may read the wrong one. Read only what verify returns.";

const UNSIGNED_COMMENT: Note = {
  tone: "warning",
  title: "A comment inside signed content is not signed",
  text: "Anyone can add one. The signed text runs on across it, but a program that reads only the first text node " +
    "sees a shorter value.",
};

export class MarkedDocument {
  readonly #document: XmlDocument;
  readonly #painted: Painted;
  readonly #placement: Placement | undefined;
  readonly #mark: Mark;
  readonly #covered: Covered[] = [];
  /** The elements that the references of each valid signature name. */
  readonly #targets = new Map<Check, XmlElement[]>();
  readonly #hasFailures: boolean;
  #hasUntraced = false;

  constructor({ text, document }: Source, checks: Check[], mark: "signed" | "untrusted", idAttributes: Name[]) {
    this.#document = document;
    this.#painted = new Painted("Document", text);
    this.#placement = Placement.of(document, this.#painted);
    this.#mark = mark;
    this.#hasFailures = checks.some(({ verified }) => !verified);

    this.#painted.mark("unsigned");
    for (const check of checks) this.#trace(check, idAttributes);
    if (!this.#placement) return;

    const coverage = new Coverage(this.#painted, this.#placement, mark);
    for (const covered of this.#covered) coverage.add(covered);
  }

  #trace(check: Check, idAttributes: Name[]): void {
    const { signature, verified } = check;
    if (!verified) return;

    // A DTD can supply signed text and attributes.
    const doctype = this.#painted.tokens.find(({ kind }) => kind === "doctype");
    if (doctype) this.#painted.mark("unknown", doctype.start, doctype.end);

    const [signedInfo] = signature.elements("SignedInfo", DSIG);
    this.#accept(coveredBySignature(signedInfo), signedInfo);

    const targets: XmlElement[] = [];
    for (const [index, element] of signedInfo.elements("Reference", DSIG).entries()) {
      const { uri, bytes } = verified.references[index];
      const top = isRetraceable(element) ? targetOf(this.#document, uri, idAttributes) : undefined;
      this.#accept(top && coveredByReference(this.#document, element, top, bytes), top ?? this.#document);
      if (top) targets.push(top.type === "document" ? top.root : top);
    }
    this.#targets.set(check, targets);
  }

  #accept(covered: Covered | undefined, top: Covered["top"]): void {
    if (covered && this.#placement) return void this.#covered.push(covered);

    this.#hasUntraced = true;
    if (!this.#placement) return this.#painted.mark("unknown");
    for (const [{ start, end }] of this.#placement.within(top)) this.#painted.mark("unknown", start, end);
  }

  sheet(): Sheet {
    const legend: Sheet["legend"] = [
      [this.#mark, this.#mark === "signed" ? "Signed" : "Signed by an untrusted key"],
      ["unsigned", this.#hasFailures ? "Under no valid signature" : "Not signed"],
      ["unknown", "Cannot tell"],
    ];
    return singleSheet(this.#painted, legend.filter(([mark]) => this.#painted.hasMark(mark)));
  }

  /** What a reader could take for signed, though it is not. */
  warnings(): Note[] {
    const notes = this.#hasUntraced ? [UNTRACED] : [];
    if (!this.#placement) return notes;

    const twins = this.#unsignedTwins();
    if (twins.length > 0) {
      const title = `Another <${twins[0].name}> is not signed`;
      notes.push({ tone: "bad", title, text: WRAPPING, places: ["Not signed", this.#placesOf(twins)] });
    }

    const comments = this.#unsignedComments().slice(0, MOST_PLACES).map((offset) => this.#place("comment", offset));
    if (comments.length > 0) notes.push({ ...UNSIGNED_COMMENT, places: ["Not signed", comments] });
    return notes;
  }

  /** Elements with the name of a signed one that a reference names, or that has an ID as a SAML assertion does. */
  #unsignedTwins(): XmlElement[] {
    const elements = elementsOf(this.#document);
    const targets = new Set([...this.#targets.values()].flat());
    const nameOf = ({ localName, namespace }: XmlElement): string => `${localName} ${namespace}`;
    const isNotable = (element: XmlElement): boolean =>
      (targets.has(element) || element.attributes.some(looksLikeId)) &&
      (element.namespace !== DSIG || element.localName === "Object");

    const signed = elements.filter((element) => this.#markOf(element) === this.#mark);
    const names = new Set(signed.filter(isNotable).map(nameOf));
    return elements.filter((element) => this.#markOf(element) === "unsigned" && names.has(nameOf(element)));
  }

  /** Where comments that were dropped stand in signed elements. */
  #unsignedComments(): number[] {
    const offsets: number[] = [];
    for (const [{ start }, { type, parent }] of this.#placement!.within(this.#document)) {
      if (type !== "comment" || parent.type !== "element" || this.#painted.markAt(start) !== "unsigned") continue;
      if (this.#markOf(parent) === this.#mark) offsets.push(start);
    }
    return offsets;
  }

  /** Where the references of a valid signature point, as far as that is known. */
  targetsOf(check: Check): Place[] {
    return this.#placement ? this.#placesOf(this.#targets.get(check) ?? []) : [];
  }

  #markOf(element: XmlElement): Mark {
    return this.#painted.markAt(this.#placement!.startTag(element).start);
  }

  #placesOf(elements: XmlElement[]): Place[] {
    return elements.slice(0, MOST_PLACES).map((element) =>
      this.#place(`<${element.name}>`, this.#placement!.startTag(element).start)
    );
  }

  #place(what: string, offset: number): Place {
    return { label: `${what}, line ${lineAt(this.#painted.text, offset)}`, offset };
  }
}
