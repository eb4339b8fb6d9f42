import { type Budget, EXPANSION, ITEM_COST } from "../../base/budget.ts";
import { Bytes } from "../../base/bytes.ts";
import { quote } from "../../base/error.ts";
import { limitError } from "../../base/limits.ts";
import { StringMap } from "../../base/string-map.ts";
import type { EntityDeclaration } from "../dtd/declarations.ts";
import type { ParseOptions } from "../options.ts";
import { labelOf, Scanner } from "../scanning/scanner.ts";
import { ExternalEntities } from "./external-entities.ts";

/** Levels of references that are added up in advance. The bound keeps the stack small whatever the limits are. */
const DEEPEST_FORESIGHT = 64;
/** An entity reference, or the start of markup in which one might be no reference. */
const REFERENCE_OR_DOUBT = /&(?!(?:amp|lt|gt|quot|apos);)([^#&;]+);|<[!?]/g;

/** A document's entities: looks them up, and opens a scanner on each reference (XML 1.0, 4). */
export class Entities {
  readonly general: StringMap<EntityDeclaration> = new StringMap();
  readonly parameter: StringMap<EntityDeclaration> = new StringMap();
  /** The replacement texts and default values of the DTD. */
  readonly store: Bytes = new Bytes();
  readonly external: ExternalEntities;
  standalone = false;
  /** Why a part of the DTD was not read, if one was not. */
  gap: string | undefined;
  /** Whether references now come from the external subset or from a parameter entity. */
  outside = false;
  readonly #open: EntityDeclaration[] = [];
  readonly #budget: Budget;

  constructor(options: ParseOptions, budget: Budget) {
    this.external = new ExternalEntities(options, budget);
    this.#budget = budget;
  }

  /** Opens a general entity whose reference starts at `at`, if the constraints of 3.1 and 4.1 allow it. */
  openGeneral(name: string, scanner: Scanner, at: number, inAttribute: boolean): Scanner {
    const entity = this.general.get(name);
    if (!entity) refuse(name, this.#undeclared(), scanner, at);
    const problem = this.#problemWith(entity, inAttribute);
    if (problem) refuse(name, problem, scanner, at);
    this.#budget.foresee(this.#leastCost(entity, this.#open.length), EXPANSION);
    return this.open(entity, scanner) ?? refuse(name, `is external, and ${unread(entity)}`, scanner, at);
  }

  #undeclared(): string {
    if (this.gap !== undefined) return `is not declared in the part of the DTD that counts, since ${this.gap}`;
    return "is not declared; write the character itself, or a reference such as &#160;";
  }

  #problemWith({ external, declaredOutside }: EntityDeclaration, inAttribute: boolean): string | undefined {
    if (external?.unparsed) return "is unparsed, and cannot be referred to";
    if (external && inAttribute) return "is external, and cannot be used in an attribute value";
    if (this.standalone && declaredOutside && !this.outside) {
      return 'is declared outside the internal subset, which standalone="yes" forbids';
    }
  }

  /** Adds up nested references without expanding them, so that an explosion is refused before it starts. */
  #leastCost(entity: EntityDeclaration, depth: number): number {
    if (entity.leastCost !== undefined || depth >= DEEPEST_FORESIGHT) return entity.leastCost ?? 0;
    // A loop sees this first figure, and is reported when the expansion meets it.
    let cost = entity.leastCost = entity.end - entity.start + ITEM_COST;
    for (const [, name] of this.store.decode(entity.start, entity.end).matchAll(REFERENCE_OR_DOUBT)) {
      if (name === undefined) break;
      const inner = this.general.get(name);
      if (inner) cost += this.#leastCost(inner, depth + 1);
    }
    return entity.leastCost = cost;
  }

  /** Returns a scanner on the replacement text, or undefined for an external entity that is not supplied. */
  open(entity: EntityDeclaration, parent: Scanner): Scanner | undefined {
    const budget = this.#budget, limits = budget.limits;
    if (this.#open.includes(entity)) parent.fail("entity", `There is a loop: ${labelOf(entity)} refers to itself`);
    const fetched = entity.external && this.external.fetch(entity, parent);
    if (entity.external && !fetched) return undefined;
    if (this.#open.length >= limits.entityDepth) throw limitError("The nesting of entities", limits, "entityDepth");

    const scanner = new Scanner(fetched?.source ?? this.store, limits);
    scanner.enter(entity, parent, fetched?.uri);
    scanner.pos = scanner.mark = (fetched ?? entity).start;
    if (fetched) scanner.origin = fetched.origin;
    else scanner.end = entity.end;
    budget.spend(scanner.end - scanner.pos + ITEM_COST, EXPANSION);
    this.#open.push(entity);
    return scanner;
  }

  /** Ends the innermost entity, and returns the scanner that referred to it. */
  close(scanner: Scanner): Scanner {
    this.#open.pop();
    return scanner.parent!;
  }
}

function refuse(name: string, problem: string, scanner: Scanner, at: number): never {
  scanner.fail("entity", `The entity ${quote(name)} ${problem}`, at);
}

export function unread({ external }: EntityDeclaration): string {
  return `${quote(external!.id.systemId)} was not read; the option resolveEntity can supply it`;
}
