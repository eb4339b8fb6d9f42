import { XmlError } from "../../base/error.ts";
import type { Name } from "../../canon/options.ts";
import { isId } from "../../canon/subset/names.ts";
import { Selectors } from "../../canon/subset/selectors.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import { ANOTHER_ELEMENT } from "./coverage.ts";
import type { Assumptions } from "./inner-references.ts";
import { shapeError } from "./shape.ts";

/** Sees every tag of the stream, and refuses a second bearer of an ID or name on which a reference rests. */
export class TwinWatch {
  readonly #ids: Selectors;
  readonly #possibleIds: Selectors | undefined;
  /** Only `omittedUri` names a target by its name, so there is one at most. */
  readonly #name: Selectors | undefined;
  #hasSeenName = false;

  constructor({ targets, possibleIds }: Assumptions, idAttributes: readonly Name[] | undefined) {
    const name = targets.find((target) => !isId(target));
    this.#ids = new Selectors(targets.filter(isId), idAttributes);
    this.#name = name && new Selectors([name], idAttributes);
    if (possibleIds.length > 0) this.#possibleIds = new Selectors(possibleIds.map((id) => ({ id })), idAttributes);
  }

  see(tag: StartTag): void {
    this.#ids.match(tag);

    if (this.#name?.match(tag)) {
      if (this.#hasSeenName) throw shapeError(ANOTHER_ELEMENT);
      this.#hasSeenName = true;
    }

    try {
      this.#possibleIds?.match(tag);
    } catch (error) {
      if (!(error instanceof XmlError)) throw error;
      throw shapeError(`a transform may have looked up an ID that has a twin (${error.message})`);
    }
  }

  /** A second reading may come with another DTD, under which a target has no ID. */
  finish(): void {
    this.#ids.requireAllMatched();
  }
}
