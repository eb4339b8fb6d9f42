// A later Signature that was put into content which an earlier one covers.
import { LF } from "../../../base/ascii.ts";
import { isBlank, isSpace } from "../../../base/characters.ts";
import { tagOf } from "../../../base/error.ts";
import { joinBytes, type Octets } from "../../../base/octets.ts";
import { type Child, type DocumentNode, ElementNode } from "../../../tree/nodes.ts";
import { tagOffsets } from "../../../tree/offsets.ts";
import { findSignatures } from "../../syntax/signature.ts";
import { NODE_COST } from "../effort.ts";
import { subsets } from "../forms/choices.ts";
import type { Span } from "../forms/gaps.ts";
import type { Subject } from "../subject.ts";
import type { Trial } from "../trial.ts";

const MOST_SUBSETS = 16;
/** UBL, for one, wraps a Signature in four elements. */
const MOST_WRAPPERS = 5;
/** The names of elements that exist to hold a Signature, as in UBL, ISO 20022 and WS-Security. */
const HOLDS_SIGNATURES = /^ext$|Extension|Signature|Sgntr|Security/i;

/** What came with the Signature: nothing, or the start of a line before it, after it, or on both sides. */
const MARGINS: readonly ((span: Span, bytes: Uint8Array) => Span)[] = [
  (span) => span,
  ({ start, end }, bytes) => ({ start: lineBefore(bytes, start), end }),
  ({ start, end }, bytes) => ({ start, end: bytes[end] === LF ? end + 1 : end }),
  ({ start, end }, bytes) => ({ start: indentBefore(bytes, start), end: bytes[end] === LF ? end + 1 : end }),
  ({ start, end }, bytes) => ({ start: lineBefore(bytes, start), end: bytes[end] === LF ? end + 1 : end }),
];

export function* addedSignatureTrials(subject: Subject): Generator<Trial> {
  const { reference, method, bench, place, bytes } = subject;
  const tree = reference && method && place.version.signatures.length > 1 && subject.tree;
  if (!tree) return;

  const others = othersIn(tree, subject);
  // Of a row of signatures, each covers those that were there before it.
  const rows = others.slice(1, MOST_SUBSETS).flatMap((_, at) => [others.slice(at + 1), others.slice(0, at + 1)]);

  for (const set of [...subsets(others, MOST_SUBSETS), ...rows.filter(({ length }) => length > 1)]) {
    let parts: ElementNode[] | undefined = set;
    for (let level = 0; parts && level <= MOST_WRAPPERS; level++, parts = wrappersOf(parts)) {
      const cut = parts;
      bench.effort.spend(NODE_COST * cut.length * MARGINS.length);
      const what = set.length > 1 ? `${set.length} other Signatures` : "another Signature";
      const undoing = `without ${what} that it covers now${level > 0 ? `, and the ${tagOf(cut[0])} around it` : ""}`;
      for (const widen of MARGINS) {
        yield {
          cause: "added-signature",
          undoing,
          attempt: () => without(bytes, cut.map((part) => widen(spanOf(part), bytes))),
        };
      }
    }
  }
}

/** Without the enveloped transform, the bytes hold its own Signature too. */
function othersIn(tree: DocumentNode, { signature, bench }: Subject): ElementNode[] {
  const digestsOf = (element: ElementNode): string | undefined => element.elements("SignedInfo").at(0)?.textContent;
  const own = digestsOf(signature);
  const all = findSignatures(tree, bench.options.signatureName).slice(0, bench.policy.limits.signatures);
  return all.filter((each) => {
    bench.effort.spend(each.last - each.order);
    return each !== tree.root && !bench.effort.isSpent && digestsOf(each) !== own;
  });
}

/** The parents, if each may have come with its Signature. Any other element that holds data would be a real change. */
function wrappersOf(parts: readonly ElementNode[]): ElementNode[] | undefined {
  const parents = [...new Set(parts.map(({ parent }) => parent))];
  const wrappers = parents.filter((parent) => parent instanceof ElementNode).filter((parent) =>
    parent !== parent.document.root
  );
  const wrapped = new Set<Child>(parts);
  function isWrapper(parent: ElementNode): boolean {
    const others = parent.children.filter((child) => !wrapped.has(child) && !isBlankText(child));
    if (!HOLDS_SIGNATURES.test(parent.localName)) return others.length === 0 && parent.attributes.length === 0;
    return others.every((child) => child.type === "element" && child.last - child.order <= 1);
  }
  return wrappers.length === parents.length && wrappers.every(isWrapper) ? wrappers : undefined;
}

function isBlankText(node: Child): boolean {
  return node.type === "text" && isBlank(node.value);
}

function spanOf(element: ElementNode): Span {
  const { before, after } = tagOffsets(element)!;
  return { start: before, end: after };
}

function indentBefore(bytes: Uint8Array, at: number): number {
  while (isSpace(bytes[at - 1]) && bytes[at - 1] !== LF) at--;
  return at;
}

function lineBefore(bytes: Uint8Array, at: number): number {
  const start = indentBefore(bytes, at);
  return bytes[start - 1] === LF ? start - 1 : start;
}

/** What is left of a canonical form without some of its elements is canonical too. */
function without(bytes: Uint8Array, spans: readonly Span[]): Octets {
  const pieces: Uint8Array[] = [];
  let copied = 0;
  for (const { start, end } of spans) {
    pieces.push(bytes.subarray(copied, start));
    copied = Math.max(copied, end);
  }
  return joinBytes([...pieces, bytes.subarray(copied)]);
}
