// The records of a tape. This module imports nothing, so that a bundler can put in the numbers.

// Each record starts with a head: flags in the low bits, and above them the parent of a node or the label of a name.
export const FLAG_BITS = 5;

/** The two lowest bits of a node's head are its kind. The document counts as an element. */
export const KIND = 3;
export const ELEMENT = 0;
export const TEXT = 1;
export const COMMENT = 2;
export const INSTRUCTION = 3;

/** The value differs from the source, or comes from the DTD, and lies in the side buffer. */
export const IN_SIDE = 4;
/**
 * The span is its own canonical form. An element has this flag if that holds for all of it, by every method, wherever
 * its parent is written too.
 */
export const VERBATIM = 8;
/** An attribute that the DTD gives the type ID. */
export const DECLARED_ID = 16;
/** An element whose start tag, or end tag, the source spells as the canonical form does. */
export const VERBATIM_START = 4;
export const VERBATIM_END = 16;

// Every record but that of an element has a span after its head.
export const START = 1;
export const END = 2;

/** A node is a head and a span. For an element it is a head, its last descendant, and the place of its tag. */
export const NODE_SIZE = 3;
export const LAST = 1;
export const TAG = 2;

/**
 * A tag is a head, the span of the whole element and the number of its attributes. The span of an element from an entity
 * is empty. The attributes follow in canonical order, each a head, a span and the place at which it was written.
 */
export const TAG_SIZE = 4;
export const COUNT = 3;
export const INDEX = 3;
