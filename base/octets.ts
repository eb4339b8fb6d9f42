/** Bytes that WebCrypto accepts. */
export type Octets = Uint8Array<ArrayBuffer>;

export function joinBytes(pieces: readonly Uint8Array[]): Octets {
  const joined = new Uint8Array(pieces.reduce((sum, piece) => sum + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    joined.set(piece, at);
    at += piece.length;
  }
  return joined;
}
