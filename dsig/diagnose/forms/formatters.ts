// The rules by which formatters and minifiers put white space between tags, or take it out.
import type { Content, Gap } from "./gaps.ts";
import type { Rule } from "./layout.ts";

/** Which blank text is taken out, beside that between the children of an element that has no text. */
export interface Stripping {
  readonly besideText?: boolean;
  readonly alone?: boolean;
}

export interface Indenting {
  readonly unit: string;
  /** Levels that are added to each depth. */
  readonly shift: number;
  /** What each line starts with. */
  readonly margin?: string;
  /** Whether a Signature was put in after the rest was laid out, with no white space in or around it. */
  readonly hasBareSignatures?: boolean;
  /** Whether only the documents that start in the first column were indented, and their wrapper has no white space. */
  readonly isWrapped?: boolean;
}

export function stripping({ besideText, alone }: Stripping): Rule {
  return (gap) => {
    const goes = isBesideText(gap) ? besideText : alone || !isAlone(gap);
    return gap.isBlank && goes ? "" : undefined;
  };
}

export function indenting({ unit, shift, margin = "", hasBareSignatures, isWrapped }: Indenting): Rule {
  const lines: string[] = [];
  const lineAt = (depth: number): string => lines[depth] ??= `\n${margin}${unit.repeat(Math.max(0, depth + shift))}`;
  let payload: Content | undefined;

  return (gap) => {
    const { parent, closesParent, previous, next } = gap;
    if (parent.depth === -shift) payload = parent;
    if (isBesideText(gap) || isAlone(gap)) return undefined;
    if (isWrapped && (parent.depth < -shift || !isDocument(payload!))) return "";

    if (hasBareSignatures) {
      // A Signature that comes last follows the white space before the end tag; any other precedes that of the next.
      if (parent.isInSignature || parent.children === 0 || (previous?.isSignature && closesParent)) return "";
      if (next?.isSignature) return next.isLast ? lineAt(parent.depth) : "";
    }
    return lineAt(closesParent ? parent.depth : parent.depth + 1);
  };
}

export function isBesideText({ parent }: Gap): boolean {
  return parent.hasText || parent.isPreserved;
}

/** Whether it is all that an element holds. */
export function isAlone({ parent, closesParent, previous }: Gap): boolean {
  return closesParent && !previous?.isSignature && parent.children === 0;
}

/** What is put into a wrapper is its only child, or has a signature of its own. */
function isDocument({ outer, hasSignature, isSignature }: Content): boolean {
  return !isSignature && (hasSignature || outer?.children === 1);
}
