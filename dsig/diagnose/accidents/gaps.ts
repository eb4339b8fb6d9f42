// The places between the tags of a canonical form, where a formatter puts white space or takes it out.
import { BANG, GREATER, LESS, QUESTION, QUOTE, SLASH } from "../../../base/ascii.ts";
import { isSpace } from "../../../base/characters.ts";

const HYPHEN = 0x2d;
const PRESERVE = ' xml:space="preserve"';
const SIGNED_INFO = ["<SignedInfo", ":SignedInfo"];

/** What an element holds, as far as that decides how a formatter treats it. */
export interface Content {
  readonly outer: Content | undefined;
  readonly depth: number;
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
export interface Gap {
  readonly start: number;
  readonly end: number;
  readonly isBlank: boolean;
  readonly parent: Content;
  readonly closesParent: boolean;
  /** The Signature that the markup opens, if it does. */
  readonly signature: Content | undefined;
  readonly followsSignature: boolean;
}

/** In a canonical form, "<" always starts markup, and values are in double quotes. */
export function gapsOf(form: Uint8Array): Gap[] {
  const gaps: Gap[] = [];
  let parent: Content | undefined;
  let closed: Content | undefined;

  for (let start = 0, end = form.indexOf(LESS); end >= 0; end = form.indexOf(LESS, start)) {
    const second = form[end + 1];
    const closesParent = second === SLASH;
    const after = endOfMarkup(form, end);
    const opened = closesParent || second === BANG || second === QUESTION ? undefined : open(form, end, after, parent);

    if (parent) {
      const isBlank = skipSpace(form, start) === end;
      const signature = opened?.isSignature ? opened : undefined;
      gaps.push({
        start,
        end,
        isBlank,
        parent,
        closesParent,
        signature,
        followsSignature: closed?.isSignature ?? false,
      });
      parent.hasText ||= !isBlank;
      if (signature) parent.hasSignature = true;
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
function open(form: Uint8Array, start: number, end: number, outer: Content | undefined): Content {
  const isSignature = !outer?.isInSignature && opensSignedInfo(form, skipSpace(form, end));
  let isPreserved = outer?.isPreserved ?? false;
  for (let at = start; at < end - PRESERVE.length; at++) isPreserved ||= spells(form, at, PRESERVE);

  const isInSignature = isSignature || (outer?.isInSignature ?? false);
  const depth = outer ? outer.depth + 1 : 0;
  return {
    outer,
    depth,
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
  let end = at;
  while (end < form.length && form[end] !== GREATER && !isSpace(form[end])) end++;
  return SIGNED_INFO.some((ending) => spells(form, end - ending.length, ending));
}

function endOfMarkup(form: Uint8Array, at: number): number {
  const second = form[at + 1];
  for (at += second === BANG ? "<!----".length : 2; at < form.length; at++) {
    if (form[at] === QUOTE && second !== BANG && second !== QUESTION) at = form.indexOf(QUOTE, at + 1);
    if (form[at] !== GREATER) continue;
    if (
      second === BANG
        ? form[at - 1] === HYPHEN && form[at - 2] === HYPHEN
        : second !== QUESTION || form[at - 1] === QUESTION
    ) break;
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
