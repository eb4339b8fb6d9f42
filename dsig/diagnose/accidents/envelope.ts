// A signed part that was put into another document, whose declarations and xml:* attributes now reach it.
import { equalBytes } from "../../../base/bytes.ts";
import { excerpt, tagOf } from "../../../base/error.ts";
import { encodeUtf8 } from "../../../base/utf8.ts";
import { spellDeclaration } from "../../../canon/writing/escapes.ts";
import type { Binding } from "../../../parser/tags/namespaces.ts";
import { bindingsInScope } from "../../../tree/namespace-nodes.ts";
import { ElementNode } from "../../../tree/nodes.ts";
import { tagOffsets } from "../../../tree/offsets.ts";
import { isOutside } from "../../references/uris.ts";
import type { Subject, Trial } from "../subject.ts";
import type { Workbench } from "../workbench.ts";

/** How far above its Signature the root of a signed document is sought. */
const MOST_LEVELS = 8;
const MOST_NAMED = 8;
/** In the bytes of the budget. */
const NODE_COST = 64;

/**
 * Tries each element around the Signature as the root. `intact` is SignedInfo, if that holds as it is: the envelope
 * was then there at signing, unless it makes no difference to SignedInfo.
 */
export function envelopeTrials(subject: Subject, bench: Workbench, intact: Subject | undefined): Trial[] {
  if (isOutside(subject.reference?.uri)) return [];
  const { signature } = subject.parts;
  const targets = targetsOf(subject, bench);

  const trials: Trial[] = [];
  let root = signature;
  for (let level = 0; level < MOST_LEVELS && root.parent instanceof ElementNode; level++, root = root.parent) {
    const part = root;
    if (!targets.every((target) => part.contains(target))) continue;

    for (const keepsDefault of [false, true]) {
      trials.push({
        cause: "envelope",
        get undoing() {
          return `with ${tagOf(part)} as the root${leaksInto(part, subject)}`;
        },
        async attempt() {
          const version = bench.version(`${part.order} ${keepsDefault}`, () => standalone(part, keepsDefault, bench));
          if (!version) return undefined;
          const first = bench.original.signatures.findIndex(({ order }) => order >= part.order);
          const moved = version.signatures.at(subject.index - first);
          if (!moved || (intact && !equalBytes(intact.bytes, await intact.bytesIn(moved, version.processor)))) return;
          return subject.bytesIn(moved, version.processor);
        },
      });
    }
  }
  return trials;
}

/** The elements that the references of a signature name by their IDs, all of which were in the signed document. */
function targetsOf({ parts }: Subject, bench: Workbench): ElementNode[] {
  bench.spend(parts.references.length);
  return parts.references.flatMap((reference) => {
    const uri = reference.getAttribute("URI") ?? "";
    return uri.startsWith("#") ? bench.original.processor.targets.bearersOf(uri.slice(1)).slice(0, 1) : [];
  });
}

function inheritedBy(part: ElementNode): Binding[] {
  const own = new Set(part.declarations.map(({ prefix }) => prefix)).add("xml");
  return bindingsInScope(part).filter(({ prefix }) => !own.has(prefix));
}

/** A serializer may have dropped declarations that the envelope repeats, so those that names need are put back. */
function standalone(part: ElementNode, keepsDefault: boolean, bench: Workbench): string | undefined {
  const offsets = tagOffsets(part);
  const inherited = inheritedBy(part);
  if (!offsets || (keepsDefault && !inherited.some(({ prefix }) => prefix === ""))) return undefined;

  const used = inheritedPrefixesUsed(part, bench);
  const needed = inherited.filter(({ prefix }) => prefix ? used.has(prefix) : keepsDefault);

  const afterName = offsets.before + encodeUtf8(`<${part.name}`).length;
  const declarations = needed.map(({ prefix, uri }) => ` ${spellDeclaration(prefix, uri)}`).join("");
  return bench.text(offsets.before, afterName) + declarations + bench.text(afterName, offsets.after);
}

function inheritedPrefixesUsed(part: ElementNode, bench: Workbench): Set<string> {
  bench.spend(NODE_COST * (part.last - part.order));
  const used = new Set<string>();
  // For each prefix, the last node that a declaration within the part reaches so far.
  const reach = new Map<string, number>();
  for (let at = part.order; at <= part.last; at++) {
    const node = part.document.nodeAt(at);
    if (!(node instanceof ElementNode)) continue;
    for (const { prefix } of node.declarations) reach.set(prefix, Math.max(reach.get(prefix) ?? 0, node.last));
    for (const { prefix } of [node, ...node.attributes]) if ((reach.get(prefix) ?? 0) < at) used.add(prefix);
  }
  return used;
}

function leaksInto(part: ElementNode, { method, top }: Subject): string {
  if (top?.type === "document") return ", while the URI now covers the envelope too";
  const isInclusive = method.algorithm === "c14n" || method.algorithm === "c14n11";
  const listed = [...method.inclusivePrefixes ?? []];

  const names = inheritedBy(part)
    .filter(({ prefix }) => isInclusive || !prefix || listed.includes(prefix))
    .map(({ prefix }) => prefix ? `xmlns:${prefix}` : "xmlns");
  for (let above = part.parent; isInclusive && above instanceof ElementNode; above = above.parent) {
    for (const { prefix, name } of above.attributes) if (prefix === "xml") names.push(name);
  }
  return `, which then does not inherit ${[...new Set(names)].slice(0, MOST_NAMED).map(excerpt).join(", ")}`;
}
