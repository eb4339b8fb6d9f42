import type { Bytes } from "../../base/bytes.ts";
import { Filter } from "../../canon/filter.ts";
import { Selectors } from "../../canon/subset/selectors.ts";
import { DSIG } from "../../keys/algorithms.ts";
import type { Handler, Place } from "../../parser/events.ts";
import type { QName } from "../../parser/tags/qname.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import type { Target } from "../references/uris.ts";
import type { VerifyOptions } from "../verify/options.ts";
import { shapeError } from "./shape.ts";
import type { SignatureFinder } from "./signature-finder.ts";

/** Shows every event to the finder, and hands on those of the target, less the Signature that is being verified. */
export class CoveredContent extends Filter {
  readonly #finder: SignatureFinder;
  readonly #comments: boolean;
  readonly #refusesManifests: boolean;
  /** Undefined if the target is the document, and not its root alone. */
  readonly #root: Selectors | undefined;
  #isAtRoot = true;

  constructor(
    next: Handler,
    finder: SignatureFinder,
    { top, comments }: Target,
    { idAttributes, manifests }: VerifyOptions,
  ) {
    super(next);
    this.#finder = finder;
    this.#comments = comments;
    this.#refusesManifests = manifests ?? false;
    this.#root = top === "document" ? undefined : new Selectors([top], idAttributes);
  }

  override startElement(tag: StartTag): void {
    if (this.#root && this.#root.match(tag) !== this.#isAtRoot) throw shapeError("the reference names another element");
    this.#isAtRoot = false;

    this.#finder.startElement(tag);
    if (this.#finder.isInChosen) return;
    if (this.#refusesManifests && tag.binding.uri === DSIG && tag.name.localName === "Manifest") {
      throw shapeError("it also covers a Manifest");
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
    return place === "inside" ? !this.#finder.isInChosen : !this.#root;
  }
}
