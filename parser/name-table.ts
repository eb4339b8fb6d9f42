import { NON_ASCII } from "./ascii.ts";
import { WORD } from "./bytes.ts";
import { NAME_BYTES } from "./characters.ts";
import type { AttributeList } from "./dtd/declarations.ts";
import { QName } from "./qname.ts";
import type { Scanner } from "./scanner.ts";

const SLOT_BITS = 10;
const SLOTS = 1 << SLOT_BITS;
/** Slots that a name may take. When all are taken it evicts the first, so colliding names cost a constant factor. */
const PROBES = 4;
/** Longer names are not kept, which bounds the table's memory. */
const LONGEST_KEPT = 256;
const GOLDEN_RATIO = 0x9e3779b1 | 0;

/** Reads the names in tags, making one object for each distinct name while there is room. */
export class NameTable {
  readonly #slots: (QName | undefined)[] = new Array(SLOTS).fill(undefined);
  readonly #attributeLists: ReadonlyMap<string, AttributeList>;

  constructor(attributeLists: ReadonlyMap<string, AttributeList>) {
    this.#attributeLists = attributeLists;
  }

  /** Documents repeat themselves, so the name in `likelySlot` is tried first, which needs no scan and no hash. */
  read(scanner: Scanner, likelySlot: number, what: string): QName {
    const likely = this.#slots[likelySlot];
    return likely !== undefined && skipExactly(scanner, likely) ? likely : this.#find(scanner, what);
  }

  #find(scanner: Scanner, what: string): QName {
    const start = scanner.skipName(what), { data, source, pos: end } = scanner;
    if (end - start > LONGEST_KEPT || end + WORD > data.length) return this.#create(scanner, start);
    let hash = 0;
    for (let at = start; at < end; at++) hash = Math.imul(hash ^ data[at], GOLDEN_RATIO);
    const home = hash >>> (32 - SLOT_BITS);
    let free = home;
    for (let probe = 0; probe < PROBES; probe++) {
      const slot = (home + probe) % SLOTS, name = this.#slots[slot];
      if (name === undefined) {
        free = slot;
        break;
      }
      if (name.length === end - start && name.isAt(source.view, start)) return name;
    }
    const name = this.#slots[free] = this.#create(scanner, start);
    name.slot = free;
    return name;
  }

  #create(scanner: Scanner, start: number): QName {
    const name = new QName(scanner.source, start, scanner.pos);
    if (this.#attributeLists.size > 0) name.attributeList = this.#attributeLists.get(name.text);
    return name;
  }
}

/** Skips the name if it is certain that just this name comes next. Near the end of the bytes it never is. */
export function skipExactly(scanner: Scanner, name: QName): boolean {
  const end = scanner.pos + name.length;
  if (end + WORD > scanner.end || !name.isAt(scanner.source.view, scanner.pos)) return false;
  const next = scanner.data[end];
  if (next >= NON_ASCII || NAME_BYTES[next] !== 0) return false;
  scanner.pos = end;
  return true;
}
