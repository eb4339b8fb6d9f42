// The bytes that the grammar names. This module imports nothing, so that a bundler can put in the numbers. V8
// loads an imported constant at each use, so the modules that see every tag copy theirs into constants of their own.
export const TAB = 0x09;
export const LF = 0x0a;
export const CR = 0x0d;
export const SPACE = 0x20;
export const BANG = 0x21;
export const QUOTE = 0x22;
export const HASH = 0x23;
export const PERCENT = 0x25;
export const AMPERSAND = 0x26;
export const APOSTROPHE = 0x27;
export const SLASH = 0x2f;
export const COLON = 0x3a;
export const SEMICOLON = 0x3b;
export const LESS = 0x3c;
export const EQUALS = 0x3d;
export const GREATER = 0x3e;
export const QUESTION = 0x3f;
export const BACKSLASH = 0x5c;
export const CLOSE_BRACKET = 0x5d;
export const LETTER_G = 0x67;
export const LETTER_L = 0x6c;
/** The first byte that is not ASCII. */
export const NON_ASCII = 0x80;
