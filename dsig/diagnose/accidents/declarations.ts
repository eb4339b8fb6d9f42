// A namespace declaration that was added, dropped or moved. It counts under an inclusive method, or in a PrefixList.
import { tagOf } from "../../../base/error.ts";
import type { ElementNode } from "../../../tree/nodes.ts";
import { selfAndAncestors } from "../../../tree/walks.ts";
import { subsets } from "../forms/choices.ts";
import { customaryNamespaces, SCHEMA, SCHEMA_INSTANCE } from "../forms/customary.ts";
import { type Plan, redeclared } from "../forms/redeclare.ts";
import {
  attributeName,
  type Declaration,
  distinct,
  isAmong,
  listOf,
  neededBy,
  pinnedAt,
  Usage,
} from "../forms/usage.ts";
import type { Subject } from "../subject.ts";
import type { Trial } from "../trial.ts";

const MOST_SUBSETS = 32;
const MOST_GUESSES = 12;
/** Of the sets of declarations, this many are tried together with a second accident. */
const MOST_WITH_ANOTHER = 8;
/** How far below the top a declaration may have stood, unless it stood on the elements that use it. */
const DEPTHS = [0, 1, 2, 3, 4];

/** .NET's XmlSerializer adds these two to every root, and other serializers drop them. */
const OF_SCHEMA: readonly Declaration[] = [{ prefix: "xsi", uri: SCHEMA_INSTANCE }, { prefix: "xsd", uri: SCHEMA }];

/** The declarations that make a difference to the bytes of a subject. */
interface Survey {
  readonly subject: Subject;
  readonly root: ElementNode;
  readonly inBytes: Usage;
  readonly inDocument: Usage;
  /** Those in its bytes, but for any that the elements around it need for their own names. */
  readonly present: readonly Declaration[];
  /** Those that its top lacks, and may have had. */
  readonly missing: readonly Declaration[];
}

export function* declarationTrials(subject: Subject): Generator<Trial> {
  const survey = surveyOf(subject);
  if (!survey) return;
  const { inBytes, inDocument, present, missing } = survey;

  yield* addedTrials(survey);
  for (const set of subsets(missing, MOST_SUBSETS)) yield droppedTrial(survey, set);

  // Only the rest of the document uses these, so they may have moved up from there.
  const foreign = present.filter((each) => inDocument.isUsed(each) && !inBytes.isUsed(each));
  for (const set of subsets(foreign, MOST_SUBSETS)) yield movedUpTrial(survey, set, subject.reference ? 1 : -1);

  const used = distinct([...present, ...missing]).filter((each) => inBytes.isUsed(each));
  const ofSchema = used.filter(({ uri }) => uri.startsWith(SCHEMA));
  const groups = [...used.map((each) => [each]), ...[ofSchema, used].filter(({ length }) => length > 1)];
  for (const depth of [Infinity, ...DEPTHS]) for (const group of groups) yield movedTrial(survey, group, depth);
  const inUse = present.filter((each) => inDocument.isUsed(each));
  if (foreign.length > 0 && inUse.length > foreign.length) yield movedUpTrial(survey, inUse, -1);

  for (const guess of guessesFor(subject)) {
    for (const depth of [0, Infinity, 1]) yield movedTrial(survey, [guess], depth);
  }
}

export function unusedDeclarationTrials(subject: Subject): Trial[] {
  const survey = surveyOf(subject);
  return survey ? addedTrials(survey).slice(0, MOST_WITH_ANOTHER) : [];
}

export function droppedDeclarationTrials(subject: Subject): Trial[] {
  const survey = surveyOf(subject);
  return survey ? subsets(survey.missing, MOST_WITH_ANOTHER).map((set) => droppedTrial(survey, set)) : [];
}

/** The declarations that a PrefixList or a value calls for and that the document has nowhere, by their custom. */
export function orphansOf(subject: Subject): Declaration[] {
  const { declared } = Usage.of(subject.bench.original.document, subject.bench.effort);
  return undeclaredPrefixes(subject).flatMap((prefix) => {
    const candidates = customaryNamespaces(prefix);
    const uri = candidates.find((candidate) => declared.some((each) => each.uri === candidate)) ?? candidates.at(0);
    return uri ? [{ prefix, uri }] : [];
  });
}

/** A prefix without a custom, such as "tns", may have stood for a namespace that the document has under another. */
function guessesFor(subject: Subject): Declaration[] {
  const { declared } = Usage.of(subject.bench.original.document, subject.bench.effort);
  const prefixes = undeclaredPrefixes(subject).filter((prefix) => customaryNamespaces(prefix).length === 0);
  return distinct(prefixes.flatMap((prefix) => declared.map(({ uri }) => ({ prefix, uri })))).slice(0, MOST_GUESSES);
}

function undeclaredPrefixes({ isInclusive, listedPrefixes, bench }: Subject): string[] {
  const { declared, prefixesInValues } = Usage.of(bench.original.document, bench.effort);
  const named = isInclusive ? prefixesInValues : listedPrefixes.slice(0, MOST_SUBSETS);
  return named.filter((name) => name !== "" && !declared.some(({ prefix }) => prefix === name));
}

function surveyOf(subject: Subject): Survey | undefined {
  const { isInclusive, listedPrefixes, bench: { effort, original } } = subject;
  const tree = (isInclusive || listedPrefixes.length > 0) && subject.tree;
  if (!tree) return undefined;

  const counts = ({ prefix }: Declaration): boolean => isInclusive || listedPrefixes.includes(prefix);
  const inBytes = Usage.of(tree, effort);
  const pinned = pinnedAt(subject.top);
  const present = inBytes.declared.filter((each) => counts(each) && !isAmong(pinned, each));

  const { declared } = Usage.of(original.document, effort);
  const isFree = ({ prefix }: Declaration): boolean => !tree.root.declarations.some((each) => each.prefix === prefix);
  const known = [
    ...orphansOf(subject),
    ...declared.filter(({ prefix }) => prefix !== "" || tree.root.prefix !== ""),
    ...OF_SCHEMA,
  ];
  const missing = distinct(known.filter((each) => counts(each) && isFree(each)));

  return {
    subject,
    root: tree.root,
    inBytes,
    inDocument: Usage.of(subject.place.version.document, effort),
    present,
    missing,
  };
}

function addedTrials({ subject, present, inBytes, inDocument }: Survey): Trial[] {
  const unused = present.filter((each) => !inDocument.isUsed(each) && !inBytes.isUsed(each));
  return subsets(unused, MOST_SUBSETS).map((set) => ({
    ...trial(subject, `without ${namesOf(set)}`, { dropped: set }),
    inference: "A program added a declaration that nothing uses",
    isRefutedBy: (witness) => set.some((each) => sharedHolder(witness, subject, each)),
  }));
}

/** A part further down may have had the declaration before it moved, so only the element that has it now can refute. */
function movedUpTrial({ subject }: Survey, set: readonly Declaration[], odds: number): Trial {
  return {
    ...trial(subject, `without ${namesOf(set)} where no name needs it`, { dropped: set }),
    inference: "A program moved a declaration up",
    odds,
    isRefutedBy: (witness) =>
      set.flatMap((each) => sharedHolder(witness, subject, each) ?? []).some((holder) => holder === rootOf(witness)),
  };
}

function droppedTrial({ subject, root }: Survey, set: readonly Declaration[]): Trial {
  return trial(subject, `with ${namesOf(set)} declared at ${tagOf(root)}`, { added: { declarations: set, depth: 0 } });
}

function movedTrial({ subject, root }: Survey, group: readonly Declaration[], depth: number): Trial {
  const where = depth === Infinity ? "only where it is used" : `${depth === 0 ? "at" : "below"} ${tagOf(root)}`;
  const plan = { dropped: group, added: { declarations: group, depth } };
  return trial(subject, `with ${namesOf(group)} declared ${where}`, plan);
}

function trial(subject: Subject, undoing: string, plan: Plan): Trial {
  const inference = "A program dropped or moved a declaration";
  return { cause: "namespaces", undoing, inference, odds: 1, attempt: () => redeclared(subject, plan) };
}

/** The element from which both parts have a declaration, if the one that holds has it in its bytes without a need. */
function sharedHolder(witness: Subject, subject: Subject, declaration: Declaration): ElementNode | undefined {
  const root = witness.tree?.root;
  if (!root || !isAmong(root.declarations, declaration) || isAmong(neededBy(root), declaration)) return undefined;

  const [holder, other] = [subject, witness].map((each) =>
    selfAndAncestors(rootOf(each)).find(({ declarations }) => isAmong(declarations, declaration))
  );
  return holder === other ? holder : undefined;
}

function rootOf({ top }: Subject): ElementNode | undefined {
  return top?.type === "document" ? top.root : top;
}

function namesOf(declarations: readonly Declaration[]): string {
  return listOf(declarations.map(attributeName));
}
