import type { Bytes } from "../../base/bytes.ts";
import { Filter } from "../../canon/filter.ts";
import { DSIG } from "../../keys/algorithms.ts";
import type { Handler, Place } from "../../parser/events.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import type { Target } from "../references/uris.ts";
import { shapeError } from "./shape.ts";
import type { SignatureFinder } from "./signature-finder.ts";
import type { TwinWatch } from "./twin-watch.ts";

interface Parts {
  readonly finder: SignatureFinder;
  readonly watch: TwinWatch;
  /** The document or its root. */
  readonly target: Target;
  readonly refusesManifests: boolean;
}

/** Shows every event to the finder, and hands on those of the target, less the Signature that is being verified. */
export class CoveredContent extends Filter {
  readonly #finder: SignatureFinder;
  readonly #watch: TwinWatch;
  readonly #comments: boolean;
  readonly #isDocument: boolean;
  readonly #refusesManifests: boolean;

  constructor(next: Handler, { finder, watch, target, refusesManifests }: Parts) {
    super(next);
    this.#finder = finder;
    this.#watch = watch;
    this.#comments = target.comments;
    this.#isDocument = target.top === "document";
    this.#refusesManifests = refusesManifests;
  }

  override startElement(tag: StartTag): void {
    this.#watch.see(tag);
    this.#finder.startElement(tag);
    if (this.#finder.isInChosen) return;
    if (this.#refusesManifests && tag.binding.uri === DSIG && tag.name.localName === "Manifest") {
      throw shapeError("a Manifest stands outside the Signature");
    }
    this.next.startElement(tag);
  }

  override endElement(name: QName, source: Bytes, start: number, end: number): void {
    if (!this.#finder.isInChosen) this.next.endElement(name, source, start, end);
    this.#finder.endElement(name, source, start, end);
  }

  override text(source: Bytes, start: number, end: number, plain: boolean): void {
    this.#finder.text(source, start, end, plain);
    if (!this.#finder.isInChosen) this.next.text(source, start, end, plain);
  }

  override comment(source: Bytes, start: number, end: number, place: Place): void {
    this.#finder.comment(source, start, end, place);
    if (this.#comments && this.#covers(place)) this.next.comment(source, start, end, place);
  }

  override instruction(target: string, source: Bytes, start: number, end: number, place: Place): void {
    this.#finder.instruction(target, source, start, end, place);
    if (this.#covers(place)) this.next.instruction(target, source, start, end, place);
  }

  #covers(place: Place): boolean {
    return place === "inside" ? !this.#finder.isInChosen : this.#isDocument;
  }
}
