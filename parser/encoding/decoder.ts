import { Bytes, NO_BYTES } from "../../base/bytes.ts";
import { quote, XmlError } from "../../base/error.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import { type ChunkDecoder, findUndecodable } from "./chunk-decoder.ts";
import { encodingOf, namesCodePage } from "./labels.ts";
import { MULTI_BYTE, multiByteDecoder } from "./multi-byte.ts";
import { normalizing } from "./nfc.ts";
import { singleByteDecoder } from "./single-byte.ts";
import { utf16Decoder } from "./utf16.ts";

/** What the first bytes say of the encoding, and how many of them are a byte order mark (XML 1.0, Appendix F). */
const SIGNATURES: readonly (readonly [start: readonly number[], encoding: string, markLength: number])[] = [
  [[0xef, 0xbb, 0xbf], "utf-8", 3],
  [[0xff, 0xfe, 0, 0], "UTF-32", 4],
  [[0, 0, 0xfe, 0xff], "UTF-32", 4],
  [[0x3c, 0, 0, 0], "UTF-32", 0],
  [[0, 0, 0, 0x3c], "UTF-32", 0],
  [[0x4c, 0x6f, 0xa7, 0x94], "EBCDIC", 0],
  [[0xff, 0xfe], "utf-16le", 2],
  [[0xfe, 0xff], "utf-16be", 2],
  [[0x3c, 0], "utf-16le", 0],
  [[0, 0x3c], "utf-16be", 0],
];
const LONGEST_SIGNATURE = 4;

/**
 * Finds the encoding of a document or external entity, and turns its chunks into UTF-8 (XML 1.0, 4.3.3). UTF-8 itself
 * passes through untouched, since the scanner checks it.
 */
export class Decoder {
  /** Set when the output stops short of the input. It is reported once the text before it has been parsed. */
  fault: XmlError | undefined;
  #encoding = "utf-8";
  #label = "UTF-8";
  #decode: ChunkDecoder | undefined;
  /** The first bytes, until there are enough of them to tell the encoding. */
  #head: Bytes | undefined = new Bytes();
  #hasMark = false;
  /** Whether the encoding is known from outside, so that the XML declaration has no say. */
  #imposed: boolean;
  readonly #option: string | undefined;

  constructor(option?: string) {
    this.#option = option;
    this.#imposed = option !== undefined;
  }

  /** Encodes a document that is given as a string. */
  fromString(text: string): Uint8Array {
    this.#imposed = true;
    const bytes = this.#encode(text, "The string holds half of a surrogate pair");
    return text.startsWith("\uFEFF") ? bytes.subarray(3) : bytes;
  }

  fromBytes(chunk: Uint8Array, last: boolean): Uint8Array {
    if (this.#head) {
      if (this.#head.length > 0 || chunk.length < LONGEST_SIGNATURE) {
        this.#head.pushAll(chunk);
        chunk = this.#head.contents();
      }
      if (chunk.length < LONGEST_SIGNATURE && !last) return NO_BYTES;
      this.#head = undefined;
      chunk = chunk.subarray(this.#detect(chunk));
    }
    if (!this.#decode) return chunk;
    return this.#encode(this.#decode(chunk, last), `The bytes here are not valid ${this.#label}`);
  }

  /**
   * Takes the label of the XML declaration, or its absence. Returns true if the bytes after the declaration were passed
   * through as UTF-8 and must go through `fromBytes` again.
   */
  declare(label: string | undefined): boolean {
    if (this.#imposed) return false;
    const actual = this.#encoding, isUtf16 = actual.startsWith("utf-16");
    if (label === undefined) {
      if (!isUtf16 || this.#hasMark) return false;
      throw new XmlError("encoding", "UTF-16 needs a byte order mark, an encoding declaration or the encoding option");
    }
    const declared = encodingOf(label);
    if (declared === actual || (isUtf16 && declared === "utf-16")) return false;
    if (isUtf16 || this.#hasMark || declared.startsWith("utf-16")) {
      const found = isUtf16 || this.#hasMark ? this.#label : "those of an 8-bit encoding";
      const remedy = "mend the declaration or set the encoding option";
      throw new XmlError("encoding", `The declared encoding is ${quote(label)}, but the bytes are ${found}; ${remedy}`);
    }
    this.#use(label);
    return true;
  }

  /** Picks the encoding by the first bytes, and returns the length of the byte order mark. */
  #detect(head: Uint8Array): number {
    const [, detected, markLength = 0] = SIGNATURES.find(([start]) => start.every((byte, i) => head[i] === byte)) ?? [];
    this.#hasMark = markLength > 0;
    const option = this.#hasMark ? undefined : this.#option;
    const leavesOrderOpen = option !== undefined && encodingOf(option) === "utf-16";
    const label = leavesOrderOpen ? detected ?? option : option ?? detected;
    if (label !== undefined) this.#use(label);
    return markLength;
  }

  #use(label: string): void {
    const encoding = this.#encoding = encodingOf(label);
    this.#label = label.trim().toUpperCase();
    if (encoding.startsWith("utf-16")) this.#decode = utf16Decoder(encoding !== "utf-16le");
    else if (encoding !== "utf-8") {
      const isIsoSubset = encoding.startsWith("windows") && !namesCodePage(label);
      const decode = MULTI_BYTE.test(encoding) ? multiByteDecoder(encoding) : singleByteDecoder(encoding, isIsoSubset);
      this.#decode = normalizing(decode, (fault) => this.fault = fault);
    }
  }

  #encode(text: string, complaint: string): Uint8Array {
    const bad = findUndecodable(text);
    if (bad < 0) return encodeUtf8(text);
    this.fault = new XmlError("encoding", complaint);
    return encodeUtf8(text.slice(0, bad));
  }
}
