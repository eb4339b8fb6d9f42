/** The kind of fault that an {@link XmlError} reports. Codes are stable; messages may be reworded. */
export type XmlErrorCode =
  | "syntax"
  | "namespace"
  | "encoding"
  | "entity"
  | "relative-namespace"
  | "limit"
  | "selection"
  | "xpath"
  | "policy"
  | "signature"
  | "digest"
  | "decryption"
  | "saml";

/**
 * A fault of the input. A fault of the options is a `TypeError` instead.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { canonicalize } from "@canonxml/c14n";
 *
 * assert.throws(() => canonicalize("<a>\n<b></a>"), { name: "XmlError", code: "syntax", line: 2, column: 4 });
 * ```
 */
export class XmlError extends Error {
  /** Always `"XmlError"`. */
  override readonly name: string = "XmlError";
  /** The kind of fault. */
  readonly code: XmlErrorCode;
  /** The line of the fault, from 1, if it has a place in a document or in an XPath expression. */
  readonly line?: number;
  /** The column of the fault, from 1, counted in characters. */
  readonly column?: number;

  /** Makes an error with a code, a message that names the cause, and perhaps a place. */
  constructor(code: XmlErrorCode, message: string, position?: { line?: number; column?: number }) {
    super(message);
    this.code = code;
    this.line = position?.line;
    this.column = position?.column;
  }
}

export type Located = Pick<XmlError, "line" | "column">;

const LONGEST_QUOTE = 100;

/** Makes a stranger's text fit for a message: short, on one line, and free of terminal controls. */
export function excerpt(text: string): string {
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return showInvisible(short);
}

export function quote(text: string): string {
  return `"${excerpt(text)}"`;
}

export function tagOf(element: { readonly name: string }): string {
  return `<${excerpt(element.name)}>`;
}

/** Spells out the characters that a reader could not see, or could take for a plain space. */
export function showInvisible(text: string): string {
  return text.replace(/(?! )[\p{C}\p{Z}\p{DI}]/gu, (character) => `[${codePointName(character.codePointAt(0)!)}]`);
}

export function codePointName(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, "0")}`;
}

/** Gives undefined in place of an XmlError. Any other error is no fault of the input, and passes. */
export function unlessRefused<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof XmlError) return undefined;
    throw error;
  }
}

/** The same for work that may wait. */
export async function unlessRejected<Result>(work: () => Result | Promise<Result>): Promise<Result | undefined> {
  try {
    return await work();
  } catch (error) {
    if (error instanceof XmlError) return undefined;
    throw error;
  }
}
