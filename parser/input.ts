import { Bytes } from "../base/bytes.ts";
import { XmlError } from "../base/error.ts";
import type { Limits } from "../base/limits.ts";
import { advance } from "../base/position.ts";
import { Decoder } from "./encoding/decoder.ts";
import { INCOMPLETE, Scanner } from "./scanning/scanner.ts";
import { readXmlDeclaration, type XmlDeclaration } from "./xml-declaration.ts";

/** Keeps a scanner supplied: decodes the chunks of a document or external entity, and carries over what is unread. */
export class Input {
  readonly scanner: Scanner;
  readonly #decoder: Decoder;
  /** The bytes of a stream that are not parsed yet. Input that comes whole is scanned where it lies. */
  readonly #window = new Bytes();
  #ended = false;

  constructor(limits: Limits, encoding?: string) {
    this.scanner = new Scanner(this.#window, limits);
    this.#decoder = new Decoder(encoding);
  }

  /** Whether no later chunk can add anything. */
  get exhausted(): boolean {
    return this.#ended || this.#decoder.fault !== undefined;
  }

  /** Adds a chunk. Spans of earlier chunks are no longer valid afterwards. A string must be the only chunk. */
  write(chunk: string | Uint8Array, last: boolean): void {
    this.#ended = last;
    this.#append(typeof chunk === "string" ? this.#decoder.fromString(chunk) : this.#decoder.fromBytes(chunk, last));
  }

  /** Reads the XML or text declaration, and switches to the encoding that it names. */
  declaration(): XmlDeclaration {
    const scanner = this.scanner, declaration = readXmlDeclaration(scanner);
    let switches: boolean;
    try {
      switches = this.#decoder.declare(declaration.encoding);
    } catch (error) {
      throw error instanceof XmlError ? scanner.locate(error, scanner.mark) : error;
    }
    if (switches) {
      const rest = this.#decoder.fromBytes(scanner.data.subarray(scanner.pos, scanner.end), this.#ended);
      scanner.end = scanner.pos;
      this.#append(rest);
    }
    return declaration;
  }

  /** Decodes a source that is there whole, and leaves the scanner after its declaration. */
  readWhole(source: string | Uint8Array): XmlDeclaration {
    this.write(source, true);
    let declaration: XmlDeclaration = {};
    try {
      declaration = this.declaration();
    } catch (error) {
      // Whole input is incomplete only if decoding has stopped, which is reported next.
      if (error !== INCOMPLETE) throw error;
    }
    this.checkDecoding();
    return declaration;
  }

  /** Reports bytes that could not be decoded. They come right after all that the scanner has. */
  checkDecoding(): void {
    if (this.#decoder.fault) throw this.scanner.locate(this.#decoder.fault, this.scanner.end);
  }

  #append(bytes: Uint8Array): void {
    const scanner = this.scanner, window = this.#window;
    if (scanner.pos > 0) scanner.origin = advance(scanner.origin, scanner.source, scanner.pos);
    if (this.#ended && scanner.pos === scanner.end) scanner.source = new Bytes(bytes);
    else {
      if (scanner.pos > 0) window.data.copyWithin(0, scanner.pos, scanner.end);
      window.length = scanner.end - scanner.pos;
      window.pushAll(bytes);
    }
    scanner.data = scanner.source.data;
    scanner.pos = scanner.mark = 0;
    scanner.end = scanner.source.length;
    scanner.complete = this.#ended && !this.#decoder.fault;
  }
}
