// A document that was indented, indented anew or stripped after signing.
import type { Octets } from "../../../base/octets.ts";
import { canonicalizeSelection, subtree } from "../../references/selection.ts";
import { isOutside } from "../../references/uris.ts";
import { depthOf, type Subject, type Trial } from "../subject.ts";
import type { Workbench } from "../workbench.ts";
import { type Indenting, Layout, type Stripping } from "./layout.ts";

const STRIPPINGS: readonly Stripping[] = [
  {},
  { besideText: true },
  { alone: true },
  { besideText: true, alone: true },
  { trims: true },
];

const UNITS = [["  ", "two spaces"], ["    ", "four spaces"], ["\t", "tabs"]] as const;

interface Relayout {
  readonly undoing: string;
  readonly style: Stripping | Indenting;
}

const layouts = /* @__PURE__ */ new WeakMap<Workbench, Layout>();

/**
 * SignedInfo is laid out again by itself. For a reference it is the whole document, since white space stays around
 * the comments and the Signature that its transforms leave out.
 */
export function whiteSpaceTrials(subject: Subject, bench: Workbench): Trial[] {
  const { parts: { signature }, reference, top = signature.document, index } = subject;
  if (isOutside(reference?.uri)) return [];

  if (!reference) {
    // The first column may have been that of the root, of the Signature's parent, of the Signature, or its own.
    let layout: Layout | undefined;
    return relayouts([depthOf(top), 2, 1, 0], [false]).map(({ undoing, style }) => ({
      cause: "white-space",
      undoing,
      attempt: () => write(layout ??= new Layout(subject.bytes), style),
    }));
  }

  return relayouts([0, -depthOf(top)], [true, false], depthOf(top) + 1).map(({ undoing, style }) => ({
    cause: "white-space",
    undoing,
    attempt() {
      const version = bench.version(JSON.stringify(style), () => write(layoutOf(bench), style));
      return version && subject.bytesIn(version.signatures[index], version.processor);
    },
  }));
}

/** At `payloadDepth` lies what may have been a document of its own, in a wrapper without white space. */
function relayouts(shifts: readonly number[], bareSignatures: readonly boolean[], payloadDepth?: number): Relayout[] {
  const all: Relayout[] = STRIPPINGS.map((style) => ({
    undoing: `without white space ${style.trims ? "around text" : "between tags"}, so the document was indented`,
    style,
  }));
  const add = (unit: string, shift: number, words: string, isWrapped?: boolean): void => {
    const undoing = `${words}, so the document was stripped or indented anew`;
    for (const hasBareSignatures of bareSignatures) {
      all.push({ undoing, style: { unit, shift, hasBareSignatures, isWrapped } });
    }
  };

  for (const shift of new Set(shifts)) {
    for (const [unit, name] of UNITS) add(unit, shift, `when indented with ${name}`);
  }
  add("", 0, "with each tag at the start of a line");
  for (const [unit, name] of payloadDepth ? UNITS : []) {
    add(unit, -payloadDepth!, `when the document that it wraps is indented with ${name}`, true);
  }
  return all;
}

function write(layout: Layout, style: Relayout["style"]): Octets | undefined {
  return "unit" in style ? layout.indented(style) : layout.stripped(style);
}

function layoutOf(bench: Workbench): Layout {
  if (!layouts.has(bench)) {
    const form = canonicalizeSelection(subtree(bench.document, true), { comments: true }, bench.policy);
    bench.spend(4 * form.length);
    layouts.set(bench, new Layout(form));
  }
  return layouts.get(bench)!;
}
