import { NON_ASCII } from "../../base/ascii.ts";
import type { Bytes } from "../../base/bytes.ts";
import { NAME_BYTES } from "../../base/characters.ts";
import type { Packed } from "../../base/packed.ts";
import type { Scanner } from "../scanning/scanner.ts";
import { type AttributeLists, QName } from "./qname.ts";

/** The table starts small, since a small document should not pay for a large one, and grows once. */
const FIRST_SLOTS = 256;
const MOST_SLOTS = 4096;
/** Slots that a name may take. When all are taken it evicts the first, so colliding names cost a constant factor. */
const PROBES = 4;
/** Longer names are not kept, which bounds the table's memory. */
const LONGEST_KEPT = 256;
const WORD = 4;
const GOLDEN_RATIO = 0x9e3779b1 | 0;

/** Reads the names in tags, making one object for each distinct name while there is room. */
export class NameTable {
  #slots = new Array<QName | undefined>(FIRST_SLOTS);
  #namesMade = 0;
  readonly #attributeLists: AttributeLists;

  constructor(attributeLists: AttributeLists) {
    this.#attributeLists = attributeLists;
  }

  /** Documents repeat themselves, so the name in `likelySlot` is tried first, which needs no scan and no hash. */
  read(scanner: Scanner, likelySlot: number, what: string): QName {
    const likely = this.#slots[likelySlot];
    return likely !== undefined && skipExactly(scanner, likely.bytes) ? likely : this.#find(scanner, what);
  }

  #find(scanner: Scanner, what: string): QName {
    const start = scanner.skipName(what), { source, pos: end } = scanner;
    if (end - start > LONGEST_KEPT || !source.hasWordAt(end)) return this.#create(scanner, start);
    if (this.#namesMade === FIRST_SLOTS / 2 && this.#slots.length < MOST_SLOTS) this.#slots = new Array(MOST_SLOTS);

    const slots = this.#slots, mask = slots.length - 1, home = hash(source, start, end) & mask;
    let free = home;
    for (let probe = 0; probe < PROBES; probe++) {
      const slot = (home + probe) & mask, name = slots[slot];
      if (name === undefined) {
        free = slot;
        break;
      }
      if (name.bytes.equals(source, start, end)) return name;
    }
    const name = slots[free] = this.#create(scanner, start);
    name.slot = free;
    this.#namesMade++;
    return name;
  }

  #create(scanner: Scanner, start: number): QName {
    const name = new QName(scanner.source, start, scanner.pos);
    if (this.#attributeLists.size > 0) name.attributeList = this.#attributeLists.get(name.text);
    return name;
  }
}

/** A word past the span must be readable. */
export function hash({ view }: Bytes, at: number, end: number): number {
  let mixed = 0;
  for (; at + WORD < end; at += WORD) mixed = Math.imul(mixed ^ (mixed >>> 15) ^ view.getInt32(at, true), GOLDEN_RATIO);
  const tail = view.getInt32(at, true) << 8 * (at + WORD - end);
  mixed = Math.imul(mixed ^ tail, GOLDEN_RATIO);
  return Math.imul(mixed ^ (mixed >>> 15), GOLDEN_RATIO) >>> 16;
}

/** Skips the name if it is certain that just this name comes next. Near the end of the bytes it never is. */
export function skipExactly(scanner: Scanner, name: Packed): boolean {
  const end = scanner.pos + name.length;
  if (end + WORD > scanner.end) return false;
  const next = scanner.data[end];
  if (next >= NON_ASCII || NAME_BYTES[next] !== 0 || !name.equals(scanner.source, scanner.pos, end)) return false;
  scanner.pos = end;
  return true;
}
