// Prefixes that a serializer renamed, a default namespace that it gave a prefix, and the reverse.
import { spellDeclaration } from "../../../canon/writing/escapes.ts";
import { NODE_COST } from "../effort.ts";
import { combinations } from "../forms/choices.ts";
import { customaryNamespaces, customaryPrefixes, isMachineMade } from "../forms/customary.ts";
import { type Plan, redeclared } from "../forms/redeclare.ts";
import { attributeName, type Declaration, distinct, isAmong, listOf, pinnedAt, Usage } from "../forms/usage.ts";
import type { Subject } from "../subject.ts";
import type { Trial } from "../trial.ts";
import type { Workbench } from "../workbench.ts";
import { orphansOf } from "./declarations.ts";

const MOST_NAMESPACES = 12;
const MOST_HINTS = 4;
/** Numbered prefixes are tried after this many sets of customary ones. */
const RENUMBERED_AT = 16;
const OF_SIGNATURES = /xmldsig|c14n|uri\.etsi\.org/;
/**
 * How many renamings are tried in all, and how many of them early and together with a second accident. There are many
 * if SignedInfo has suffered too, and a machine-made prefix stands for one that no other part has shown.
 */
const MANY = { all: 240, likely: 48 };
const FEW = { all: 80, likely: 10 };

/** A namespace with the prefix that it has, and the one that it may have had. */
interface Renaming extends Declaration {
  readonly now: string;
}

/** The prefixes with which another part of the document holds. */
const proved = /* @__PURE__ */ new WeakMap<Workbench, readonly Declaration[]>();

export function likelyRenamingTrials(subject: Subject): Iterable<Trial> {
  return trialsOf(subject, "likely");
}

export function rareRenamingTrials(subject: Subject): Iterable<Trial> {
  return trialsOf(subject, "all");
}

function* trialsOf(subject: Subject, extent: "likely" | "all"): Generator<Trial> {
  const tree = subject.method && subject.tree;
  if (!tree) return;
  const inBytes = Usage.of(tree, subject.bench.effort);
  const declared = inBytes.declared.slice(0, MOST_NAMESPACES);
  const isSuspect = !subject.part.hasIntactSignedInfo && declared.some((each) => isUnknown(each, subject.bench));
  const most = isSuspect ? MANY : FEW;

  const sets = renamingsOf(declared, subject, inBytes);
  if (sets.length === 0) return;
  const placements = placementsOf(subject, inBytes);
  for (const [set, placement] of combinations([[...sets.keys()], [...placements.keys()]], most[extent])) {
    yield trial(subject, sets[set], placements[placement]);
  }
}

/** Each set has a prefix for each namespace. The likeliest comes first. */
function renamingsOf(declared: readonly Declaration[], subject: Subject, inBytes: Usage): Renaming[][] {
  const { bench } = subject;
  const namespaces = declared.filter(({ uri }, at) => declared.findIndex((each) => each.uri === uri) === at);
  const choices = namespaces.map((declaration) => choicesFor(declaration, subject, inBytes));
  const unknown = namespaces.map((declaration) => isUnknown(declaration, bench));
  // To doubt a prefix that is proved, or that looks hand-made, is a longer shot than to guess an unknown one.
  const rankOf = (set: Renaming[]): number =>
    set.reduce((sum, each, at) => sum + choices[at].indexOf(each) + Number(!unknown[at] && each !== choices[at][0]), 0);

  bench.effort.spend(NODE_COST * MANY.all * choices.length);
  const sets = combinations(choices, MANY.all).sort((a, b) => rankOf(a) - rankOf(b));

  // Habits go together: a signer that writes "saml2" also writes "saml2p".
  const seconds = choices.map(([first, second], at) =>
    unknown[at] && second && !isMachineMade(second.prefix) ? second : first
  );
  if (unknown.filter(Boolean).length > 1) sets.splice(1, 0, seconds);

  const machineMade = declared.filter(({ prefix }) => isMachineMade(prefix));
  sets.splice(RENUMBERED_AT, 0, renumbered(machineMade, 1), renumbered(machineMade, -1));
  return sets.filter((set) => set.some(({ prefix, now }) => prefix !== now));
}

function trial(subject: Subject, set: readonly Renaming[], placement: Plan): Trial {
  const { bench } = subject;
  const renamed = set.filter(({ prefix, now }) => prefix !== now);
  const restored = placement.added ? `, and ${listOf(placement.added.declarations.map(attributeName))} declared` : "";
  return {
    cause: "namespaces",
    undoing: `with the prefixes changed back (${listOf(renamed.map(describe))})${restored}`,
    inference: "A serializer changed the prefixes",
    attempt: () => redeclared(subject, { renamed, ...placement }),
    confirm({ form }) {
      // A guess for a declaration that was then dropped is not proved.
      const shown = set.filter(({ prefix, uri }) => form.includes(spellDeclaration(prefix, uri)));
      proved.set(bench, distinct([...shown, ...proved.get(bench) ?? []]));
    },
  };
}

function isUnknown({ prefix, uri }: Declaration, bench: Workbench): boolean {
  return isMachineMade(prefix) && provedPrefixes(uri, bench).length === 0;
}

function provedPrefixes(uri: string, bench: Workbench): string[] {
  return proved.get(bench)?.filter((each) => each.uri === uri).map(({ prefix }) => prefix) ?? [];
}

/** The prefixes that a namespace may have had, the likeliest first. */
function choicesFor({ prefix: now, uri }: Declaration, subject: Subject, inBytes: Usage): Renaming[] {
  const { declared } = Usage.of(subject.bench.original.document, subject.bench.effort);
  const elsewhere = declared.filter((each) => each.uri === uri && !isMachineMade(each.prefix)).map(({ prefix }) =>
    prefix
  );

  // A PrefixList or a value may still have the old prefix.
  const orphans = [...subject.listedPrefixes, ...inBytes.prefixesInValues]
    .filter((name) => !declared.some(({ prefix }) => prefix === name));
  const customary = customaryPrefixes(uri);
  const others = customary.length > 0
    ? [...customary.filter((prefix) => orphans.includes(prefix)), ...customary]
    : ["", ...orphans.filter((prefix) => customaryNamespaces(prefix).length === 0).slice(0, MOST_HINTS)];

  const guesses = isMachineMade(now) ? [...elsewhere, ...others, now] : [now, ...elsewhere, ...others];
  return [...new Set([...provedPrefixes(uri, subject.bench), ...guesses])].map((prefix) => ({ prefix, uri, now }));
}

/** The signer's prefixes may have been numbered too, from another root. */
function renumbered(machineMade: readonly Declaration[], step: number): Renaming[] {
  return machineMade.map(({ prefix: now, uri }) => {
    return { prefix: now.replace(/\d+$/, (number) => String(Number(number) + step)), uri, now };
  });
}

/** A serializer that renames tends to move all declarations to the root, and to drop those that no name uses. */
function placementsOf(subject: Subject, inBytes: Usage): Plan[] {
  if (!subject.isInclusive && subject.listedPrefixes.length === 0) return [{}];
  const pinned = pinnedAt(subject.top);
  const movable = inBytes.declared.filter((each) => !isAmong(pinned, each));
  const ofSignature = movable.filter(({ uri }) => OF_SIGNATURES.test(uri));

  const sets = subject.isInclusive
    ? [ofSignature, movable, movable.filter(({ prefix }) => isMachineMade(prefix)), []]
    : [[], movable.filter(({ prefix }) => subject.listedPrefixes.includes(prefix))];
  const hoisted = [...new Map(sets.map((set) => [JSON.stringify(set), set])).values()];
  const declarations = orphansOf(subject).filter(({ uri }) => !OF_SIGNATURES.test(uri));
  if (declarations.length === 0) return hoisted.map((dropped) => ({ dropped }));

  const depths = declarations.some((each) => inBytes.isUsed(each)) ? [0, Infinity, 1] : [0];
  const additions = [...depths.map((depth) => ({ declarations, depth })), undefined];
  return hoisted.flatMap((dropped) => additions.map((added) => ({ dropped, added })));
}

function describe({ prefix, now }: Renaming): string {
  return `${now || "the default namespace"} to ${prefix || "the default namespace"}`;
}
