/**
 * The bytes that the grammar names. A module takes those that it needs into constants of its own: V8 folds such a
 * constant into the code, but loads an imported one at each use, which costs the scanner several percent.
 */
export const ASCII = {
  TAB: 0x09,
  LF: 0x0a,
  CR: 0x0d,
  SPACE: 0x20,
  BANG: 0x21,
  QUOTE: 0x22,
  HASH: 0x23,
  PERCENT: 0x25,
  AMPERSAND: 0x26,
  APOSTROPHE: 0x27,
  SLASH: 0x2f,
  COLON: 0x3a,
  SEMICOLON: 0x3b,
  LESS: 0x3c,
  EQUALS: 0x3d,
  GREATER: 0x3e,
  QUESTION: 0x3f,
  CLOSE_BRACKET: 0x5d,
  /** The first byte that is not ASCII. */
  NON_ASCII: 0x80,
} as const;
