import { Packed } from "../../base/packed.ts";
import { hash, LONGEST_KEPT } from "./name-table.ts";
import { type Binding, LONG_URI } from "./namespaces.ts";
import type { Attribute } from "./start-tag.ts";

const SLOTS = 256;

/** Finds a namespace declaration that comes again by its bytes, so that it gives the same binding and makes no string. */
export class BindingTable {
  readonly #slots = new Array<{ binding: Binding; value: Packed } | undefined>(SLOTS);

  get(declaration: Attribute): Binding | undefined {
    if (!fits(declaration)) return undefined;
    const { name, source, start, end } = declaration;
    const entry = this.#slots[slotOf(declaration)];
    if (entry === undefined || entry.binding.prefix !== name.declares) return undefined;
    return entry.value.equals(source, start, end) ? entry.binding : undefined;
  }

  set(declaration: Attribute, binding: Binding): void {
    if (!fits(declaration)) return;
    const { source, start, end } = declaration;
    this.#slots[slotOf(declaration)] = { binding, value: new Packed(source, start, end) };
    if (declaration.verbatim) binding.verbatim ??= new Packed(source, declaration.verbatimStart, end + '"'.length);
  }
}

function fits({ name, source, start, end }: Attribute): boolean {
  return name.bytes.length <= LONGEST_KEPT && end - start <= LONG_URI && source.hasWordAt(end + '"'.length);
}

function slotOf({ name, source, start, end }: Attribute): number {
  return (hash(source, start, end) + name.slot) % SLOTS;
}
