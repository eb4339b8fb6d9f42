import * as ascii from "../../base/ascii.ts";
import type { Bytes } from "../../base/bytes.ts";
import { isSpace } from "../../base/characters.ts";
import type { Scanner } from "../scanning/scanner.ts";
import { type AttributeLists, QName } from "./qname.ts";

const EQUALS = ascii.EQUALS;
const GREATER = ascii.GREATER;
const SLASH = ascii.SLASH;

/** The table starts small, since a small document should not pay for a large one, and grows once. */
const FIRST_SLOTS = 256;
const MOST_SLOTS = 4096;
/** Slots that a name may take. When all are taken it evicts the first, so colliding names cost a constant factor. */
const PROBES = 4;
/** Longer names are not kept, which bounds the table's memory. */
export const LONGEST_KEPT = 256;
/** A table that has made more names serves no further document. */
const MOST_HANDED_ON = 1024;
const WORD = 4;
const GOLDEN_RATIO = 0x9e3779b1 | 0;

/** Reads the names in tags, making one object for each distinct name while there is room. */
export class NameTable {
  #slots = new Array<QName | undefined>(FIRST_SLOTS);
  #namesMade = 0;
  #attributeLists: AttributeLists | undefined;

  get suitsOtherDocuments(): boolean {
    return this.#attributeLists === undefined && this.#namesMade <= MOST_HANDED_ON;
  }

  /** Starts anew, with names that carry what a DTD says of them. */
  restart(attributeLists: AttributeLists): void {
    this.#slots = new Array(FIRST_SLOTS);
    this.#namesMade = 0;
    this.#attributeLists = attributeLists;
  }

  /** Documents repeat themselves, so the last two names that followed `previous` are tried first. */
  readElementName(scanner: Scanner, previous: QName): QName {
    return guess(scanner, this.#slots[previous.nextElementSlot]) ?? this.#readOtherElementName(scanner, previous);
  }

  #readOtherElementName(scanner: Scanner, previous: QName): QName {
    const name = guess(scanner, this.#slots[previous.otherElementSlot]) ??
      this.#find(scanner, 'a name after "<" (in text, write &lt;)');
    previous.otherElementSlot = previous.nextElementSlot;
    previous.nextElementSlot = name.slot;
    return name;
  }

  /** `previous` is the name before it in the tag. */
  readAttributeName(scanner: Scanner, previous: QName): QName {
    const name = guess(scanner, this.#slots[previous.nextAttributeSlot]) ??
      this.#find(scanner, 'an attribute name, ">" or "/>"');
    previous.nextAttributeSlot = name.slot;
    return name;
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
    name.attributeList = this.#attributeLists?.get(name.text);
    return name;
  }
}

/** Reads the name if just that comes next, which needs no scan and no hash. */
function guess(scanner: Scanner, name: QName | undefined): QName | undefined {
  if (name === undefined) return undefined;
  const { bytes } = name;
  const next = scanner.byteAfter(bytes);
  if (next !== EQUALS && next !== GREATER && next !== SLASH && !isSpace(next)) return undefined;
  scanner.pos += bytes.length;
  return name;
}

/** A word past the span must be readable. */
export function hash({ view }: Bytes, at: number, end: number): number {
  let mixed = 0;
  for (; at + WORD < end; at += WORD) mixed = Math.imul(mixed ^ (mixed >>> 15) ^ view.getInt32(at, true), GOLDEN_RATIO);
  const tail = view.getInt32(at, true) << 8 * (at + WORD - end);
  mixed = Math.imul(mixed ^ tail, GOLDEN_RATIO);
  return Math.imul(mixed ^ (mixed >>> 15), GOLDEN_RATIO) >>> 16;
}
