import { Budget } from "../../base/budget.ts";
import { Bytes } from "../../base/bytes.ts";
import { limitError } from "../../base/limits.ts";
import { joinBytes } from "../../base/octets.ts";
import { StringMap } from "../../base/string-map.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import { spellDeclaration } from "../../canon/writing/escapes.ts";
import type { Binding } from "../../parser/tags/namespaces.ts";
import type { StartTag } from "../../parser/tags/start-tag.ts";
import type { XmlElement } from "../../tree/types.ts";
import type { Policy } from "../policy.ts";

const CAUSE = "the ancestors of collected elements";

interface OpenTag {
  /** Where it lies among the spellings, without its ">". */
  readonly start: number;
  readonly end: number;
  readonly declarations: readonly Binding[];
}

interface Made {
  readonly element: XmlElement;
  /** The bytes of its tree, and of the trees of those around it. */
  readonly heldBytes: number;
}

/**
 * The start tags that are open in a canonical form, which spells each in full. One becomes an element, with the
 * namespaces in scope and no content, only when it is first asked for.
 */
export class Ancestors {
  readonly #policy: Policy;
  readonly #budget: Budget;
  readonly #spellings = new Bytes();
  readonly #open: OpenTag[] = [];
  /** For the outermost of the open tags. */
  readonly #made: Made[] = [];
  /** The last answer, which siblings share. */
  #elements: readonly XmlElement[] | undefined;

  /** `input` tells how much has been read. What the ancestors add takes nothing from its budget. */
  constructor(policy: Policy, input: Budget) {
    this.#policy = policy;
    this.#budget = new Budget(policy.limits);
    this.#budget.document = input;
  }

  enter(tag: StartTag): void {
    const start = this.#spellings.length;
    this.#spellings.pushSpan(tag.source, tag.start, tag.end);
    this.#open.push({ start, end: this.#spellings.length, declarations: tag.declarations });
    this.#checkSize(this.#spellings.length);
  }

  leave(): void {
    this.#spellings.length = this.#open.pop()!.start;
    if (this.#made.length <= this.#open.length) return;
    this.#made.pop();
    this.#elements = undefined;
  }

  /** Outermost first. */
  elements(): readonly XmlElement[] {
    if (this.#elements?.length === this.#open.length) return this.#elements;

    const scope = new StringMap<Binding>();
    for (const [level, tag] of this.#open.entries()) {
      this.#budget.spend(1 + tag.declarations.length, CAUSE);
      for (const binding of tag.declarations) scope.set(binding.prefix, binding);
      if (level === this.#made.length) this.#made.push(this.#make(tag, scope.values()));
    }
    return this.#elements = Object.freeze(this.#made.map(({ element }) => element));
  }

  #make({ start, end, declarations }: OpenTag, scope: readonly Binding[]): Made {
    const own = new Set(declarations);
    const inherited = scope.filter((binding) => !own.has(binding))
      .map(({ prefix, uri }) => ` ${spellDeclaration(prefix, uri)}`).join("");
    const bytes = joinBytes([this.#spellings.data.subarray(start, end), encodeUtf8(`${inherited}/>`)]);
    const heldBytes = bytes.length + (this.#made.at(-1)?.heldBytes ?? 0);

    this.#budget.spend(inherited.length, CAUSE);
    this.#checkSize(heldBytes);
    return { element: this.#policy.parse(bytes, true).root, heldBytes };
  }

  #checkSize(bytes: number): void {
    const { limits } = this.#policy;
    if (bytes > limits.tokenBytes) throw limitError("The size of the open tags in a stream", limits, "tokenBytes");
  }
}
