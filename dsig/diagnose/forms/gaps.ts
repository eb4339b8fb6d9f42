// The places between the tags of a canonical form, where a formatter puts white space or takes it out.
import { BANG, GREATER, LESS, QUESTION, QUOTE, SLASH } from "../../../base/ascii.ts";
import { isSpace } from "../../../base/characters.ts";
import { decodeUtf8 } from "../../../base/utf8.ts";

const HYPHEN = 0x2d;
const PRESERVE = ' xml:space="preserve"';
const SIGNED_INFO = ["<SignedInfo", ":SignedInfo"];

export interface Span {
  readonly start: number;
  readonly end: number;
}

/** What an element holds, as far as that decides how a formatter treats it. */
export interface Content {
  readonly outer: Content | undefined;
  readonly depth: number;
  /** Where its start tag is. */
  readonly start: number;
  readonly isSignature: boolean;
  /** Whether it is a Signature, or lies in one. */
  readonly isInSignature: boolean;
  readonly isPreserved: boolean;
  hasText: boolean;
  hasSignature: boolean;
  /** Child nodes other than text and a Signature. */
  children: number;
  /** Whether its parent ends after it. */
  isLast: boolean;
}

/** The text, which may be none, before a piece of markup within an element. */
export interface Gap extends Span {
  /** Its place among the gaps of the form. */
  readonly index: number;
  readonly isBlank: boolean;
  readonly parent: Content;
  readonly closesParent: boolean;
  /** The element that ends just before it, and the one that starts just after it, if there are such. */
  readonly previous: Content | undefined;
  readonly next: Content | undefined;
}

/** In a canonical form, "<" always starts markup, and values are in double quotes. */
export function gapsOf(form: Uint8Array, isInSignature: boolean): Gap[] {
  const gaps: Gap[] = [];
  let parent: Content | undefined;
  let closed: Content | undefined;

  for (let start = 0, end = form.indexOf(LESS); end >= 0; end = form.indexOf(LESS, start)) {
    const second = form[end + 1];
    const closesParent = second === SLASH;
    const after = endOfMarkup(form, end);
    const isStartTag = !closesParent && second !== BANG && second !== QUESTION;
    const opened = isStartTag
      ? open(form, { start: end, end: after }, parent, parent?.isInSignature ?? isInSignature)
      : undefined;

    if (parent) {
      const isBlank = skipSpace(form, start) === end;
      gaps.push({ index: gaps.length, start, end, isBlank, parent, closesParent, previous: closed, next: opened });
      parent.hasText ||= !isBlank;
      if (opened?.isSignature) parent.hasSignature = true;
      else if (!closesParent) parent.children++;
      if (closed) closed.isLast = closesParent;
    }
    closed = closesParent ? parent : undefined;
    parent = closesParent ? parent?.outer : opened ?? parent;
    start = after;
  }
  return gaps;
}

/** A Signature is known by its SignedInfo: it may have another name, and data may have its name. */
function open(form: Uint8Array, { start, end }: Span, outer: Content | undefined, isWithinSignature: boolean): Content {
  const isSignature = !isWithinSignature && opensSignedInfo(form, skipSpace(form, end));
  let isPreserved = outer?.isPreserved ?? false;
  for (let at = start; at < end - PRESERVE.length; at++) isPreserved ||= spells(form, at, PRESERVE);

  const isInSignature = isSignature || isWithinSignature;
  const depth = outer ? outer.depth + 1 : 0;
  return {
    outer,
    depth,
    start,
    isSignature,
    isInSignature,
    isPreserved,
    hasText: false,
    hasSignature: false,
    children: 0,
    isLast: false,
  };
}

function opensSignedInfo(form: Uint8Array, at: number): boolean {
  if (form[at] !== LESS) return false;
  const end = endOfName(form, at);
  return SIGNED_INFO.some((ending) => spells(form, end - ending.length, ending));
}

export function localNameAt(form: Uint8Array, tag: number): string {
  const name = decodeUtf8(form.subarray(tag + 1, endOfName(form, tag)));
  return name.slice(name.indexOf(":") + 1);
}

function endOfName(form: Uint8Array, at: number): number {
  while (at < form.length && form[at] !== GREATER && !isSpace(form[at])) at++;
  return at;
}

function endOfMarkup(form: Uint8Array, at: number): number {
  const second = form[at + 1];
  for (at += second === BANG ? "<!----".length : 2; at < form.length; at++) {
    if (form[at] === QUOTE && second !== BANG && second !== QUESTION) at = form.indexOf(QUOTE, at + 1);
    if (form[at] !== GREATER) continue;
    const endsComment = form[at - 1] === HYPHEN && form[at - 2] === HYPHEN;
    if (second === BANG ? endsComment : second !== QUESTION || form[at - 1] === QUESTION) break;
  }
  return at + 1;
}

function skipSpace(form: Uint8Array, at: number): number {
  while (isSpace(form[at])) at++;
  return at;
}

function spells(form: Uint8Array, at: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (form[at + i] !== text.charCodeAt(i)) return false;
  return true;
}
