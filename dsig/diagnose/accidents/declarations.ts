// A namespace declaration that was added, dropped or moved. It counts under an inclusive method, or in a PrefixList.
import { tagOf } from "../../../base/error.ts";
import type { ElementNode } from "../../../tree/nodes.ts";
import { subsets } from "../forms/choices.ts";
import { customaryNamespaces, SCHEMA, SCHEMA_INSTANCE } from "../forms/customary.ts";
import { type Plan, redeclared } from "../forms/redeclare.ts";
import {
  attributeName,
  type Declaration,
  distinct,
  isAmong,
  lineageOf,
  listOf,
  neededBy,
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
  for (const set of subsets(foreign, MOST_SUBSETS)) {
    yield removal(survey, set, "so that was moved up after signing", -1);
  }

  const used = distinct([...present, ...missing]).filter((each) => inBytes.isUsed(each));
  const ofSchema = used.filter(({ uri }) => uri.startsWith(SCHEMA));
  const groups = [...used.map((each) => [each]), ...[ofSchema, used].filter(({ length }) => length > 1)];
  for (const depth of [Infinity, ...DEPTHS]) for (const group of groups) yield movedTrial(survey, group, depth);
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
  const pinned = distinct(lineageOf(subject.top).flatMap(neededBy));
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

function addedTrials(survey: Survey): Trial[] {
  const { present, inBytes, inDocument } = survey;
  const unused = present.filter((each) => !inDocument.isUsed(each) && !inBytes.isUsed(each));
  return subsets(unused, MOST_SUBSETS).map((set) =>
    removal(survey, set, "which nothing uses, so that was added after signing", 1)
  );
}

function removal({ subject }: Survey, set: readonly Declaration[], conclusion: string, odds: number): Trial {
  return trial(subject, `without ${namesOf(set)}, ${conclusion}`, { dropped: set }, {
    odds: subject.reference ? 1 : odds,
    isRefutedBy: (witness) => set.some((each) => inheritsToo(witness, subject, each)),
  });
}

function droppedTrial({ subject, root }: Survey, set: readonly Declaration[]): Trial {
  const undoing = `with ${namesOf(set)} declared at ${tagOf(root)}, so that was dropped or moved down after signing`;
  return trial(subject, undoing, { added: { declarations: set, depth: 0 } });
}

function movedTrial({ subject }: Survey, group: readonly Declaration[], depth: number): Trial {
  const where = depth === Infinity ? "only where it is used" : `${depth === 0 ? "at" : "further below"} its top`;
  return trial(subject, `with ${namesOf(group)} declared ${where}, so that was dropped or moved after signing`, {
    dropped: group,
    added: { declarations: group, depth },
  });
}

function trial(
  subject: Subject,
  undoing: string,
  plan: Plan,
  weight?: Pick<Trial, "odds" | "isRefutedBy">,
): Trial {
  const attempt = (): Subject => subject.rewritten((each) => redeclared(each, plan));
  return { cause: "namespaces", undoing, attempt, odds: 1, ...weight };
}

/** Whether a part that holds has the same declaration in its bytes, from the same element, without a need for it. */
function inheritsToo(witness: Subject, subject: Subject, declaration: Declaration): boolean {
  const root = witness.tree?.root;
  if (!root || !isAmong(root.declarations, declaration) || isAmong(neededBy(root), declaration)) return false;

  const [holder, other] = [subject, witness].map(({ top }) =>
    lineageOf(top?.type === "document" ? top.root : top).findLast(({ declarations }) =>
      isAmong(declarations, declaration)
    )
  );
  return holder !== undefined && holder === other;
}

function namesOf(declarations: readonly Declaration[]): string {
  return listOf(declarations.map(attributeName));
}
