import { type Budget, ITEM_COST } from "./budget.ts";
import { Bytes } from "./bytes.ts";
import type { EntityDeclaration } from "./dtd/declarations.ts";
import { quote } from "./error.ts";
import { Input } from "./input.ts";
import { limitError } from "./limits.ts";
import { checkSource, type ParseOptions } from "./options.ts";
import type { Position } from "./position.ts";
import { Scanner } from "./scanner.ts";

export const EXPANSION = "entity expansion";

/** An external entity, decoded, without its text declaration. */
interface ExternalText {
  source: Bytes;
  start: number;
  origin: Position;
}

/** A document's entities: looks them up, fetches external ones, and opens a scanner on each reference (XML 1.0, 4). */
export class Entities {
  readonly general: Map<string, EntityDeclaration> = new Map();
  readonly parameter: Map<string, EntityDeclaration> = new Map();
  standalone = false;
  /** The document's XML version. */
  version = "1.0";
  /** Whether a part of the DTD was not read. */
  skippedDeclarations = false;
  /** Whether references now come from the external subset or from a parameter entity. */
  outside = false;
  readonly #nesting: EntityDeclaration[] = [];
  /** By URI, so that the resolver is asked once and the bytes count once as input. */
  readonly #fetched = new Map<string, ExternalText | undefined>();
  readonly #options: ParseOptions;
  readonly #budget: Budget;

  constructor(options: ParseOptions, budget: Budget) {
    this.#options = options;
    this.#budget = budget;
  }

  /** Opens a general entity whose reference starts at `at`, if the constraints of 3.1 and 4.1 allow it. */
  openGeneral(name: string, scanner: Scanner, at: number, inAttribute: boolean): Scanner {
    const entity = this.general.get(name);
    const refuse: (problem: string) => never = (problem) =>
      scanner.fail("entity", `The entity ${quote(name)} ${problem}`, at);
    if (!entity) {
      refuse(
        this.skippedDeclarations
          ? "is not declared in the part of the DTD that was read; the option resolveEntity can supply the rest"
          : "is not declared; write the character itself, or a reference such as &#160;",
      );
    }
    if (entity.unparsed) refuse("is unparsed, and cannot be referred to");
    if (inAttribute && !entity.text) refuse("is external, and cannot be used in an attribute value");
    if (this.standalone && entity.declaredOutside && !this.outside) {
      refuse('is declared outside the internal subset, which standalone="yes" forbids');
    }
    return this.open(entity, scanner) ??
      refuse(`is external and was not read; the option resolveEntity can supply ${quote(entity.uri!)}`);
  }

  /** Returns a scanner on the replacement text, or undefined for an external entity that is not supplied. */
  open(entity: EntityDeclaration, parent: Scanner): Scanner | undefined {
    const budget = this.#budget, limits = budget.limits;
    if (this.#nesting.includes(entity)) parent.fail("entity", `There is a loop: ${entity.label} refers to itself`);
    const external = entity.text ? undefined : this.#fetch(entity, parent);
    const source = entity.text ?? external?.source;
    if (!source) return undefined;
    if (this.#nesting.length >= limits.entityDepth) throw limitError("The nesting of entities", limits, "entityDepth");
    budget.spend(source.length + ITEM_COST, EXPANSION);

    const scanner = new Scanner(source, limits, entity, parent);
    if (external) {
      scanner.pos = scanner.mark = external.start;
      scanner.origin = external.origin;
    }
    this.#nesting.push(entity);
    return scanner;
  }

  /** Ends the innermost entity, and returns the scanner that referred to it. */
  close(scanner: Scanner): Scanner {
    this.#nesting.pop();
    return scanner.parent!;
  }

  #fetch(entity: EntityDeclaration, parent: Scanner): ExternalText | undefined {
    const uri = entity.uri!;
    if (!this.#fetched.has(uri)) {
      const supplied = this.#options.resolveEntity?.({ uri, ...entity.externalId! }) ?? undefined;
      this.#fetched.set(uri, supplied === undefined ? undefined : this.#decode(supplied, entity, parent));
    }
    return this.#fetched.get(uri);
  }

  #decode(supplied: unknown, entity: EntityDeclaration, parent: Scanner): ExternalText {
    const input = new Input(this.#budget.limits, undefined, entity, parent), scanner = input.scanner;
    const { version = "1.0" } = input.readWhole(checkSource(supplied, "The result of resolveEntity"));
    if (version !== "1.0" && this.version === "1.0") {
      scanner.fail("syntax", `An XML 1.0 document cannot use an entity of version ${quote(version)}`);
    }
    this.#budget.externalBytes += scanner.end;
    // A copy, because the resolver may use its buffer again for the next entity.
    return { source: new Bytes(scanner.data.slice(0, scanner.end)), start: scanner.pos, origin: scanner.origin };
  }
}
