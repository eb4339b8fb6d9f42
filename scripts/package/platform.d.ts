// The web platform's types, for projects without the DOM lib. These fit those of browsers, Node and Workers.
/// <reference lib="es2018" />
export {};

/** `Uint8Array<ArrayBuffer>`, or plain `Uint8Array` before TypeScript 5.7. */
type OwnUint8Array = ReturnType<Uint8Array["slice"]>;

type BufferSource = ArrayBufferView | ArrayBuffer;

// @ts-ignore: A project that has no types for streams gets `any`.
type ReadableStream<Chunk> = globalThis.ReadableStream<Chunk>;
// @ts-ignore: The same.
type WritableStream<Chunk> = globalThis.WritableStream<Chunk>;

/** A key of WebCrypto. */
type CryptoKey = typeof globalThis extends { CryptoKey: { prototype: infer Key } } ? Key : CryptoKeyShape;

interface CryptoKeyShape {
  readonly type: string;
  readonly extractable: boolean;
  readonly algorithm: { readonly name: string };
  readonly usages: readonly string[];
}

/** A key in the form of RFC 7517. */
interface JsonWebKey {
  kty?: string;
  kid?: string;
  use?: string;
  alg?: string;
  key_ops?: string[];
  ext?: boolean;
  crv?: string;
  x?: string;
  y?: string;
  n?: string;
  e?: string;
  d?: string;
  p?: string;
  q?: string;
  dp?: string;
  dq?: string;
  qi?: string;
  oth?: object[];
  k?: string;
}
