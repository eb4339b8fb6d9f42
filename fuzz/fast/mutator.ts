import { Dice } from "../generators/dice.ts";
import { FRAGMENTS, MALFORMED_UTF_8 } from "../properties/inputs/damage.ts";
import { LARGEST_SEED, type Seed, sizeOf } from "./seeds.ts";

/** These are well-formed where they are put, so that a case gets past the parser. */
const [CONTENT, ATTRIBUTES] = [
  [
    "<b/>",
    "<p:b xmlns:p='urn:p' p:c=''/>",
    "<b xmlns=''> </b>",
    "<![CDATA[<]]]>",
    "<!--c-->",
    "<?p d?>",
    "&#13;",
    "&#38;#13;",
    "&lt;",
    "&#x10FFFF;",
    "\r\n",
    "\r",
    " ",
    ">",
    "é",
    "𐀀",
    "p:a",
  ],
  [
    " a=''",
    ' z = "\'"',
    " b='\t&#9;\r\n'",
    " xmlns='urn:a'",
    " xmlns=''",
    " xmlns:p='urn:a'",
    " xmlns:q='urn:b' q:a=''",
    " xml:space='preserve'",
    " xml:base='../a'",
    " xml:lang='en'",
    " Id='i'",
    "\n",
  ],
].map((texts) => texts.map((text) => new TextEncoder().encode(text)));
const HARMFUL = [...FRAGMENTS, ...MALFORMED_UTF_8].map((bytes) => Uint8Array.from(bytes));

const [LT, GT, SLASH] = new TextEncoder().encode("<>/");
const MOST_CHANGES = 4;
const LONGEST_PIECE = 512;
const LARGEST_OFFSPRING = 400;
const MOST_OFFSPRING = 256;

const LARGEST_CASE = LARGEST_SEED + MOST_CHANGES * LONGEST_PIECE;

/** The cost of a case grows with its size, and what it can show hardly does. */
function weightOf(seed: Seed): number {
  return Math.ceil(1000 / (1 + (sizeOf(seed) / 120) ** 3));
}

/** Makes cases of seeds. All that follows a `restart` is decided by its number. */
export class Mutator {
  readonly #seeds: readonly Seed[];
  /** The numbers of the seeds, each as often as it is to be drawn. */
  readonly #urn: Uint32Array;
  /** Cases that were well-formed, from which changes can go deeper. */
  #offspring: Seed[] = [];
  #dice = new Dice(0);
  readonly #buffer = new Uint8Array(LARGEST_CASE);
  #length = 0;

  constructor(seeds: readonly Seed[]) {
    this.#seeds = seeds;
    this.#urn = Uint32Array.from(seeds.flatMap((seed, i) => Array(weightOf(seed)).fill(i)));
  }

  restart(seed: number): Dice {
    this.#offspring = [];
    return this.#dice = new Dice(seed);
  }

  /** The case is valid until the next call. */
  next(): Seed {
    const dice = this.#dice;
    const goesDeeper = this.#offspring.length > 0 && dice.oneIn(3);
    const { bytes, files } = goesDeeper
      ? dice.pick(this.#offspring)
      : this.#seeds[this.#urn[dice.below(this.#urn.length)]];
    if (files.size === 0 || dice.oneIn(2)) return { bytes: this.#mutate(bytes), files };

    const [uri, file] = dice.pick([...files]);
    return { bytes, files: new Map(files).set(uri, this.#mutate(file)) };
  }

  /** Offers the last case as a seed. */
  keep({ bytes, files }: Seed): void {
    if (files.size > 0 || bytes.length > LARGEST_OFFSPRING || !this.#dice.oneIn(8)) return;
    const at = this.#offspring.length < MOST_OFFSPRING ? this.#offspring.length : this.#dice.below(MOST_OFFSPRING);
    this.#offspring[at] = { bytes: bytes.slice(), files };
  }

  #mutate(bytes: Uint8Array): Uint8Array {
    this.#buffer.set(bytes);
    this.#length = bytes.length;
    for (let left = this.#dice.oneIn(4) ? 2 + this.#dice.below(MOST_CHANGES - 1) : 1; left > 0; left--) this.#change();
    return this.#buffer.subarray(0, this.#length);
  }

  #change(): void {
    const dice = this.#dice;
    const at = dice.below(this.#length + 1);
    const few = 1 + dice.below(dice.oneIn(2) ? 3 : 40);

    switch (dice.below(12)) {
      case 0:
        return this.#replace(
          at,
          1,
          Uint8Array.of(dice.oneIn(2) ? dice.below(256) : this.#buffer[at] ^ 1 << dice.below(8)),
        );
      case 1:
        return this.#replace(at, dice.below(2), dice.pick(HARMFUL));
      case 2:
        return this.#replace(at, dice.oneIn(8) ? this.#length : few, new Uint8Array());
      case 3:
        return this.#replace(at, 0, this.#buffer.slice(at, Math.min(at + few, this.#length)));
      case 4:
        return this.#replace(at, dice.oneIn(2) ? 0 : few, this.#foreignBytes(few));
      case 5:
      case 6:
        return this.#replace(this.#nextOf(LT, at), 0, this.#foreignMarkup());
      case 7:
        return this.#replace(at, 0, dice.pick(CONTENT));
      case 8:
      case 9:
        return this.#replace(this.#nextOf(LT, at), 0, dice.pick(CONTENT));
      default:
        return this.#replace(this.#endOfStartTag(at), 0, dice.pick(ATTRIBUTES));
    }
  }

  #replace(at: number, count: number, piece: Uint8Array): void {
    const end = Math.min(at + count, this.#length);
    this.#buffer.copyWithin(at + piece.length, end, this.#length);
    this.#buffer.set(piece, at);
    this.#length += piece.length - (end - at);
  }

  #nextOf(byte: number, from: number): number {
    let at = from;
    while (at < this.#length && this.#buffer[at] !== byte) at++;
    return at;
  }

  /** Looks back for what may be a start tag. Quotes are not heeded, since a miss is only one more kind of change. */
  #endOfStartTag(from: number): number {
    let start = from;
    while (start > 0 && (this.#buffer[start] !== LT || this.#buffer[start + 1] === SLASH)) start--;

    const end = this.#nextOf(GT, start);
    return this.#buffer[end - 1] === SLASH ? end - 1 : end;
  }

  #foreignBytes(count: number): Uint8Array {
    const { bytes } = this.#dice.pick(this.#seeds);
    const start = this.#dice.below(bytes.length + 1);
    return bytes.subarray(start, start + count);
  }

  /** A tag, declaration or comment of another seed, or a few in a row. */
  #foreignMarkup(): Uint8Array {
    const { bytes } = this.#dice.pick(this.#seeds);
    let start = this.#dice.below(bytes.length + 1);
    while (start > 0 && bytes[start] !== LT) start--;

    const last = Math.min(bytes.length, start + LONGEST_PIECE);
    let end = start;
    while (end < last && (bytes[end++] !== GT || this.#dice.oneIn(3)));
    return bytes.subarray(start, end);
  }
}
