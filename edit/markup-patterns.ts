// For respelling markup that the parser has already accepted. These patterns judge nothing.

/** A comment or instruction (group 1), a CDATA section (2), a tag (3), or text. */
export const MARKUP =
  /(<!--[^]*?-->|<\?[^]*?\?>)|(<!\[CDATA\[[^]*?\]\]>)|(<[^<"'>]*(?:(?:"[^"]*"|'[^']*')[^<"'>]*)*>)|[^<]+/g;

/** The values in a tag, with their quotes. */
export const QUOTED = /"[^"]*"|'[^']*'/g;
