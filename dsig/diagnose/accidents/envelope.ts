// A signed part that was put into another document, whose declarations and xml:* attributes now reach it.
import { equalBytes } from "../../../base/bytes.ts";
import { tagOf, unlessRejected } from "../../../base/error.ts";
import { encodeUtf8 } from "../../../base/utf8.ts";
import { spellDeclaration } from "../../../canon/writing/escapes.ts";
import type { Binding } from "../../../parser/tags/namespaces.ts";
import { bindingsInScope } from "../../../tree/namespace-nodes.ts";
import { ElementNode } from "../../../tree/nodes.ts";
import { tagOffsets } from "../../../tree/offsets.ts";
import { elementsIn, selfAndAncestors } from "../../../tree/walks.ts";
import { isOutside } from "../../references/uris.ts";
import { partsOfSignature } from "../../syntax/signature.ts";
import { NODE_COST, nodesIn } from "../effort.ts";
import { attributeName, listOf } from "../forms/usage.ts";
import type { Place } from "../parts.ts";
import type { Subject } from "../subject.ts";
import type { Trial } from "../trial.ts";

/** How far above its Signature the root of a signed document is sought. */
const MOST_LEVELS = 8;

/** Tries each element around the Signature as the root. */
export function* envelopeTrials(subject: Subject): Generator<Trial> {
  if (isOutside(subject.reference?.uri)) return;
  const targets = targetsOf(subject);

  for (const part of selfAndAncestors(subject.signature).slice(0, -1).slice(0, MOST_LEVELS)) {
    if (!targets.every((target) => part.contains(target))) continue;

    for (const keepsDefault of [false, true]) {
      const taken = (each: Subject): Promise<Subject> | undefined => takenOut(each, part, keepsDefault);
      yield {
        cause: "envelope",
        odds: 3,
        get undoing() {
          return `with ${tagOf(part)} as the root${leaksInto(part, subject)}`;
        },
        attempt: () => taken(subject),
        async isRefutedBy(witness) {
          const moved = await unlessRejected(() => taken(witness));
          return moved !== undefined && !equalBytes(moved.bytes, witness.bytes);
        },
      };
    }
  }
}

/** A signer that builds its Signature apart, signs it, and only then puts it into the document. */
export function outOfPlaceTrials(subject: Subject): Trial[] {
  const { signature, top } = subject;
  if (!top || !signature.contains(top) || signature === signature.document.root) return [];

  return [{
    cause: "other-method",
    get undoing() {
      return `if the signer canonicalized it before the Signature was in its place${leaksInto(signature, subject)}`;
    },
    attempt: () => takenOut(subject, signature, false),
  }];
}

/** Elements that were in the signed document: what its references name by ID, and more than the Signature for "". */
function targetsOf({ signature, place: { version }, bench }: Subject): ElementNode[] {
  const { references } = partsOfSignature(signature);
  bench.effort.spend(NODE_COST * references.length);

  return references.flatMap((reference) => {
    const uri = reference.getAttribute("URI") ?? "";
    if (isOutside(uri)) return [];
    const id = uri.replace(/^#xpointer\(id\(.(.*).\)\)$|^#/, "$1");
    const [target = signature.parent] = version.processor.targets.bearersOf(id);
    return target instanceof ElementNode ? [target] : [];
  });
}

/** The subject in a document that is only the part. */
function takenOut(subject: Subject, part: ElementNode, keepsDefault: boolean): Promise<Subject> | undefined {
  const { version, index } = subject.place;
  const alone = version.derive(`${part.order} ${keepsDefault}`, () => standalone(part, keepsDefault, subject));
  const first = version.signatures.findIndex(({ order }) => order >= part.order);
  const place: Place | undefined = alone && { version: alone, index: index - first };
  return place && subject.at(place);
}

function inheritedBy(part: ElementNode): Binding[] {
  const own = new Set(part.declarations.map(({ prefix }) => prefix)).add("xml");
  return bindingsInScope(part).filter(({ prefix }) => !own.has(prefix));
}

/** A serializer may have dropped declarations that the envelope repeats, so those that names need are put back. */
function standalone(
  part: ElementNode,
  keepsDefault: boolean,
  { place: { version }, bench }: Subject,
): string | undefined {
  const offsets = tagOffsets(part);
  const inherited = inheritedBy(part);
  if (!offsets || (keepsDefault && !inherited.some(({ prefix }) => prefix === ""))) return undefined;

  bench.effort.spend(NODE_COST * nodesIn(part));
  const used = inheritedPrefixesUsed(part);
  const needed = inherited.filter(({ prefix }) => prefix ? used.has(prefix) : keepsDefault);

  const afterName = offsets.before + encodeUtf8(`<${part.name}`).length;
  const declarations = needed.map(({ prefix, uri }) => ` ${spellDeclaration(prefix, uri)}`).join("");
  return version.text(offsets.before, afterName) + declarations + version.text(afterName, offsets.after);
}

function inheritedPrefixesUsed(part: ElementNode): Set<string> {
  const used = new Set<string>();
  // For each prefix, the last node that a declaration within the part reaches so far.
  const reach = new Map<string, number>();
  for (const element of elementsIn(part)) {
    for (const { prefix } of element.declarations) reach.set(prefix, Math.max(reach.get(prefix) ?? 0, element.last));
    for (const { prefix } of [element, ...element.attributes]) {
      if ((reach.get(prefix) ?? 0) < element.order) used.add(prefix);
    }
  }
  return used;
}

function leaksInto(part: ElementNode, { isInclusive, listedPrefixes, top }: Subject): string {
  if (top?.type === "document") return ", while the URI now covers the envelope too";

  const declarations = inheritedBy(part).filter(({ prefix }) =>
    isInclusive || !prefix || listedPrefixes.includes(prefix)
  );
  const around = isInclusive ? selfAndAncestors(part.parent) : [];
  const attributes = around.flatMap((element) => element.attributes).filter(({ prefix }) => prefix === "xml");
  const names = [...declarations.map(attributeName), ...attributes.map(({ name }) => name)];
  return names.length > 0 ? `, which then does not inherit ${listOf(names)}` : "";
}
