import { equalBytes } from "../../base/bytes.ts";
import type { Octets } from "../../base/octets.ts";
import { KINDS, RIVAL_KINDS } from "./accidents/kinds.ts";
import type { Proof } from "./findings.ts";
import type { Subject } from "./subject.ts";
import { type Kind, type Trial, undo } from "./trial.ts";

/** Neighbouring trials often give the same bytes, so this many are remembered, up to this length. */
const MOST_REMEMBERED = 3;
const LONGEST_REMEMBERED = 64 * 1024;
/** Even a trial that turns out not to fit is work. */
const LISTING_COST = 256;

export interface Outcome {
  /** The accidents after whose undoing the subject holds. All of them give the same bytes. */
  readonly proofs: readonly Proof[];
  readonly bytes?: Octets;
  readonly wasCutShort: boolean;
}

type Check = (bytes: Octets) => Promise<boolean>;

/** Where to find the same trial for another subject. */
interface Position {
  readonly kind: Kind;
  readonly number: number;
}

interface Entry extends Position {
  readonly trial: Trial;
}

interface Success {
  readonly entry: Entry;
  readonly bytes: Octets;
}

/** Undoes each usual accident in turn, until a subject holds or the budget is spent. */
export class Search {
  /** One accident tends to break every part of a document, so what mended the last of each role is tried first. */
  readonly #latest = new Map<"SignedInfo" | "reference", readonly Position[]>();
  #latestKind: Kind | undefined;

  async explain(subject: Subject, holds: Check): Promise<Outcome> {
    const role = subject.reference ? "reference" : "SignedInfo";
    const check = withoutRepeats(holds, subject.bytes);

    const remembered = this.#latest.get(role) ?? [];
    const repeated = await firstSuccess(again(remembered, subject), subject, check);
    const success = repeated ?? await firstSuccess(entriesOf(this.#likeliestFirst(), subject), subject, check);
    if (!success) return { proofs: [], wasCutShort: subject.bench.effort.isSpent };

    const candidates = subject.bench.effort.isHalfSpent ? again(remembered, subject) : rivalEntries(subject);
    const rivals = RIVAL_KINDS.includes(success.entry.kind) ? await rivalsOf(success, candidates, subject) : [];
    this.#latest.set(role, [success.entry, ...rivals].map(({ kind, number }) => ({ kind, number })));
    success.entry.trial.confirm?.(subject.having(success.bytes));
    this.#latestKind = success.entry.kind;
    return { proofs: [success.entry, ...rivals].map(({ trial }) => trial), bytes: success.bytes, wasCutShort: false };
  }

  #likeliestFirst(): Set<Kind> {
    return new Set([this.#latestKind ?? KINDS[0], ...KINDS]);
  }
}

async function* entriesOf(kinds: Iterable<Kind>, subject: Subject): AsyncGenerator<Entry> {
  const { effort } = subject.bench;
  for (const kind of kinds) {
    let number = 0;
    for await (const trial of effort.isSpent ? [] : kind(subject)) {
      if (effort.isSpent) return;
      effort.spend(LISTING_COST);
      yield { kind, number: number++, trial };
    }
  }
}

/** A second story is worth less than a cause for the next part, so half of the budget is kept for those. */
async function* rivalEntries(subject: Subject): AsyncGenerator<Entry> {
  for await (const entry of entriesOf(RIVAL_KINDS, subject)) {
    if (subject.bench.effort.isHalfSpent) return;
    yield entry;
  }
}

/** The same trials for another subject. */
async function* again(earlier: readonly Position[], subject: Subject): AsyncGenerator<Entry> {
  for (const { kind, number } of earlier) {
    for await (const entry of entriesOf([kind], subject)) {
      if (entry.number < number) continue;
      yield entry;
      break;
    }
  }
}

async function firstSuccess(
  entries: AsyncIterable<Entry>,
  subject: Subject,
  check: Check,
): Promise<Success | undefined> {
  for await (const entry of entries) {
    const bytes = await attempt(entry.trial, subject);
    if (bytes && await check(bytes)) return { entry, bytes };
  }
}

/** The other trials that give the same bytes. */
async function rivalsOf(
  { entry, bytes }: Success,
  candidates: AsyncIterable<Entry>,
  subject: Subject,
): Promise<Entry[]> {
  const rivals: Entry[] = [];
  for await (const candidate of candidates) {
    if (candidate.kind === entry.kind && candidate.number === entry.number) continue;

    const other = await attempt(candidate.trial, subject);
    if (other && equalBytes(other, bytes)) rivals.push(candidate);
  }
  return rivals;
}

async function attempt(trial: Trial, subject: Subject): Promise<Octets | undefined> {
  const bytes = (await undo(trial, subject))?.bytes;
  // The bytes are built, and then compared or digested.
  if (bytes) subject.bench.effort.spend(Math.max(bytes.length, subject.bytes.length));
  return bytes;
}

function withoutRepeats(holds: Check, original: Octets): Check {
  const recent: Octets[] = [];
  return async (bytes) => {
    if ([original, ...recent].some((earlier) => equalBytes(earlier, bytes))) return false;
    if (bytes.length <= LONGEST_REMEMBERED) recent.unshift(bytes);
    recent.splice(MOST_REMEMBERED);
    return await holds(bytes);
  };
}
