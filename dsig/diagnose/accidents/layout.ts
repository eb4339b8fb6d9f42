import { isBlank } from "../../../base/characters.ts";
import { MARKUP } from "../../syntax/markup-patterns.ts";

const MOST_GROWTH = 12;

/** What an element holds, as far as it decides how a formatter treats it. */
interface Content {
  readonly depth: number;
  /** Whether it is a Signature, or lies in one. */
  readonly isInSignature: boolean;
  readonly isPreserved: boolean;
  hasText: boolean;
  /** Nodes other than text and a Signature. */
  hasChildren: boolean;
}

/** A piece of markup, and the text before it. */
interface Step {
  readonly text: string;
  readonly isBlank: boolean;
  readonly markup: string;
  /** The element that holds the text. Outside the root there is none. */
  readonly parent: Content | undefined;
  readonly closesParent: boolean;
  readonly opensSignature: boolean;
  readonly followsSignature: boolean;
}

/** Which blank text is taken out, beside that between the children of an element that has no text. */
export interface Stripping {
  readonly besideText?: boolean;
  readonly alone?: boolean;
  readonly trims?: boolean;
}

export interface Indenting {
  readonly unit: string;
  /** Levels that are added to each depth. */
  readonly shift: number;
  /** Whether a Signature was put in after the rest was laid out, with no white space in or around it. */
  readonly hasBareSignatures?: boolean;
}

/** A canonical form, which can be written again with other white space between its tags. */
export class Layout {
  readonly #steps: Step[] = [];
  readonly #length: number;

  constructor(form: string, signatureName: string) {
    const open: Content[] = [];
    let text = "";
    let followsSignature = false;
    for (const [markup, leaf, , tag] of form.matchAll(MARKUP)) {
      if (!leaf && !tag) {
        text = markup;
        continue;
      }

      const parent = open.at(-1);
      const closesParent = markup[1] === "/";
      const opensSignature = !leaf && !closesParent && !parent?.isInSignature && localNameIn(tag) === signatureName;
      const step = { text, isBlank: isBlank(text), markup, parent, closesParent, opensSignature, followsSignature };
      this.#steps.push(step);
      if (parent) {
        parent.hasText ||= !step.isBlank;
        parent.hasChildren ||= !closesParent && !opensSignature;
      }

      text = "";
      followsSignature = closesParent && open.pop()!.isInSignature && !open.at(-1)?.isInSignature;
      if (leaf || closesParent) continue;
      open.push({
        depth: open.length,
        isInSignature: opensSignature || (parent?.isInSignature ?? false),
        isPreserved: tag.includes(' xml:space="preserve"') || (parent?.isPreserved ?? false),
        hasText: false,
        hasChildren: false,
      });
    }
    this.#length = form.length;
  }

  /** Returns undefined if there is nothing of the kinds asked for. */
  stripped({ besideText, alone, trims }: Stripping): string | undefined {
    const isWanted = (step: Step): boolean => isBesideText(step) ? !!besideText : isAlone(step) ? !!alone : true;
    const has = (test: (step: Step) => boolean): boolean =>
      this.#steps.some((step) => step.text !== "" && step.isBlank && test(step));
    if (!trims && ((besideText && !has(isBesideText)) || (alone && !has(isAlone)))) return undefined;

    return this.#write((step) => trims ? trim(step.text) : step.isBlank && isWanted(step) ? "" : step.text, Infinity);
  }

  /** Returns undefined if that changes nothing, or if indenting so deep a document would swell it beyond reason. */
  indented({ unit, shift, hasBareSignatures }: Indenting): string | undefined {
    const lines: string[] = [];
    const lineAt = (depth: number): string => lines[depth] ??= `\n${unit.repeat(Math.max(0, depth + shift))}`;

    return this.#write((step, next) => {
      const { parent, closesParent } = step;
      if (isBesideText(step) || isAlone(step)) return step.text;
      if (hasBareSignatures) {
        // A Signature that comes last follows the white space before the end tag; any other precedes that of the next.
        if (parent!.isInSignature || !parent!.hasChildren || (step.followsSignature && closesParent)) return "";
        if (step.opensSignature) return this.#endsParent(next) ? lineAt(parent!.depth) : "";
      }
      return lineAt(closesParent ? parent!.depth : parent!.depth + 1);
    }, MOST_GROWTH * this.#length);
  }

  /** Whether the Signature whose content starts at this step is the last child. */
  #endsParent(index: number): boolean {
    while (!this.#steps[index].followsSignature) index++;
    return this.#steps[index].closesParent;
  }

  #write(textFor: (step: Step, next: number) => string, longest: number): string | undefined {
    let written = "";
    let isChanged = false;
    for (let i = 0; i < this.#steps.length; i++) {
      const step = this.#steps[i];
      const text = step.parent ? textFor(step, i + 1) : step.text;
      isChanged ||= text !== step.text;
      written += text + step.markup;
      if (written.length > longest) return undefined;
    }
    return isChanged ? written : undefined;
  }
}

function isBesideText({ parent }: Step): boolean {
  return parent !== undefined && (parent.hasText || parent.isPreserved);
}

function isAlone({ parent, closesParent, followsSignature }: Step): boolean {
  return closesParent && !followsSignature && !parent!.hasChildren;
}

function localNameIn(tag: string): string {
  return /^<(?:[^ :>]*:)?([^ >]*)/.exec(tag)![1];
}

function trim(text: string): string {
  let start = 0;
  let end = text.length;
  while (start < end && isBlank(text[start])) start++;
  while (start < end && isBlank(text[end - 1])) end--;
  return text.slice(start, end);
}
