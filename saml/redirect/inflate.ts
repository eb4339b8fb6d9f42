// Reading DEFLATE (RFC 1951). Early Node 20 has no "deflate-raw", and runtimes disagree on data that is cut short.
import { Bytes } from "../../base/bytes.ts";
import { SamlError } from "../errors.ts";

/** A Huffman code (3.2.2): for each length, the symbols whose codes have it, ascending. */
type Code = readonly number[][];

const LONGEST_CODE = 15;
const END_OF_BLOCK = 256;
const LAST_LENGTH = 285;
const LAST_DISTANCE = 29;
/** The order in which a block gives the lengths of the code for its code lengths (3.2.7). */
const LENGTH_ORDER = [16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15];

/** `checkSize` is told the size of the output as it grows, and throws to stop it. */
export function inflate(data: Uint8Array, checkSize: (bytes: number) => void): Uint8Array {
  const reader = new BitReader(data);
  const output = new Bytes();
  for (let isLast = false; !isLast; checkSize(output.length)) {
    isLast = reader.bits(1) === 1;
    const type = reader.bits(2);
    if (type === 0) output.pushAll(reader.stored());
    else if (type === 3) throw damaged();
    else expand(reader, type === 1 ? fixedLengths() : readLengths(reader), output, checkSize);
  }
  return output.contents();
}

/** The lengths of the codes of a block. */
interface Lengths {
  readonly literals: number[];
  readonly distances: number[];
}

/** Literal bytes, and copies of what came before (3.2.5). */
function expand(reader: BitReader, lengths: Lengths, output: Bytes, checkSize: (bytes: number) => void): void {
  const literals = codeOf(lengths.literals);
  const distances = codeOf(lengths.distances);
  for (let symbol; (symbol = reader.symbol(literals)) !== END_OF_BLOCK; checkSize(output.length)) {
    if (symbol < END_OF_BLOCK) {
      output.push(symbol);
      continue;
    }

    const length = symbol === LAST_LENGTH ? 258 : 3 + reader.number(symbol - END_OF_BLOCK - 1, 4);
    const step = reader.symbol(distances);
    const distance = 1 + reader.number(step, 2);
    if (symbol > LAST_LENGTH || step > LAST_DISTANCE || distance > output.length) throw damaged();
    for (let i = 0; i < length; i++) output.push(output.data[output.length - distance]);
  }
}

/** 3.2.6 */
function fixedLengths(): Lengths {
  const literals = new Array<number>(288).fill(8).fill(9, 144, 256).fill(7, 256, 280);
  return { literals, distances: new Array<number>(32).fill(5) };
}

/** 3.2.7 */
function readLengths(reader: BitReader): Lengths {
  const literalCount = 257 + reader.bits(5);
  const count = literalCount + 1 + reader.bits(5);
  const ofLengths = new Array<number>(LENGTH_ORDER.length).fill(0);
  for (const symbol of LENGTH_ORDER.slice(0, 4 + reader.bits(4))) ofLengths[symbol] = reader.bits(3);

  const code = codeOf(ofLengths);
  const lengths: number[] = [];
  const repeat = (length: number, times: number): number => lengths.push(...new Array<number>(times).fill(length));
  while (lengths.length < count) {
    const symbol = reader.symbol(code);
    if (symbol <= LONGEST_CODE) lengths.push(symbol);
    else if (symbol === 17) repeat(0, 3 + reader.bits(3));
    else if (symbol === 18) repeat(0, 11 + reader.bits(7));
    else if (lengths.length > 0) repeat(lengths.at(-1)!, 3 + reader.bits(2));
    else throw damaged();
  }
  if (lengths.length > count) throw damaged();
  return { literals: lengths.slice(0, literalCount), distances: lengths.slice(literalCount) };
}

function codeOf(lengths: readonly number[]): Code {
  const symbols = Array.from({ length: LONGEST_CODE + 1 }, (): number[] => []);
  lengths.forEach((length, symbol) => symbols[length].push(symbol));
  return symbols;
}

class BitReader {
  readonly #data: Uint8Array;
  #bit = 0;

  constructor(data: Uint8Array) {
    this.#data = data;
  }

  /** A number whose lowest bit comes first. */
  bits(count: number): number {
    if (this.#bit + count > 8 * this.#data.length) throw damaged();
    let value = 0;
    for (let i = 0; i < count; i++, this.#bit++) value |= (this.#data[this.#bit >>> 3] >> (this.#bit & 7) & 1) << i;
    return value;
  }

  /** The codes of one length are consecutive numbers, and follow on those that are shorter. */
  symbol(symbols: Code): number {
    let rank = 0;
    for (let length = 1; length <= LONGEST_CODE; length++) {
      rank = 2 * rank + this.bits(1);
      if (rank < symbols[length].length) return symbols[length][rank];
      rank -= symbols[length].length;
    }
    throw damaged();
  }

  /** The steps of a length or distance come in groups. From the third on, each group has one extra bit more. */
  number(step: number, groupSize: number): number {
    const extra = Math.floor(step / groupSize) - 1;
    return extra < 1 ? step : (groupSize + step % groupSize << extra) + this.bits(extra);
  }

  /** A block that is not compressed starts on a byte, with its length and the complement of that (3.2.4). */
  stored(): Uint8Array {
    this.bits(-this.#bit & 7);
    const length = this.bits(16);
    const start = this.#bit / 8 + 2;
    if ((length ^ this.bits(16)) !== 0xffff || start + length > this.#data.length) throw damaged();
    this.#bit += 8 * length;
    return this.#data.subarray(start, start + length);
  }
}

function damaged(): SamlError {
  return new SamlError("structure", "The message must be compressed with raw DEFLATE, but is damaged or is not");
}
