import { type Accident, type Digests, type Finding, placeOf, type Proof, STORIES } from "./findings.ts";
import type { Subject } from "./subject.ts";

const MOST_PLACES = 4;
const MOST_WITNESSES = 4;

/** A part that holds once an accident is undone. Each of the proofs gives the same bytes. */
interface Mended {
  readonly proofs: readonly Proof[];
  readonly digests: Digests | undefined;
  readonly place: string;
}

/** What is told of one part. */
interface Account extends Omit<Mended, "proofs"> {
  readonly proof: Proof;
  /** An accident of another cause that gives the same bytes. */
  readonly rival: Proof | undefined;
}

/** What the parts of one signature show. One accident that breaks several of them is one finding. */
export class Evidence {
  readonly #mended: Mended[] = [];
  readonly #witnesses: Subject[] = [];

  /** Without `digests`, the part is SignedInfo. */
  addMended(proofs: readonly Proof[], digests?: Digests, place: string = placeOf(digests)): void {
    this.#mended.push({ proofs, digests, place });
  }

  addIntact(subject: Subject): void {
    if (this.#witnesses.length < MOST_WITNESSES) this.#witnesses.push(subject);
  }

  async findings(): Promise<Finding[]> {
    const parts: Mended[] = [];
    for (const part of this.#mended) parts.push({ ...part, proofs: await this.#possibleOf(part.proofs) });

    const ranking = likeliestFirst(parts);
    const accounts = parts.map(({ proofs, digests, place }): Account => {
      const [proof, ...others] = proofs.toSorted((a, b) => ranking.indexOf(a.cause) - ranking.indexOf(b.cause));
      return { proof, rival: others.find(({ cause }) => cause !== proof.cause), digests, place };
    });

    const causes = new Set(accounts.flatMap(({ proof }) => causesOf(proof)));
    return Array.from(
      causes,
      (cause) => findingOf(cause, accounts.filter(({ proof }) => causesOf(proof).includes(cause))),
    );
  }

  /** If none can have happened after signing, then the signer itself treated this part otherwise. */
  async #possibleOf(proofs: readonly Proof[]): Promise<Proof[]> {
    const possible: Proof[] = [];
    for (const proof of proofs) if (!await this.#refutes(proof)) possible.push(proof);
    if (possible.length > 0) return possible;

    const [{ undoing, next }] = proofs;
    const inference = "Another part holds without that change, so the signer did not treat the parts alike";
    return [{ cause: "other-method", undoing, inference, next }];
  }

  async #refutes(proof: Proof): Promise<boolean> {
    for (const witness of this.#witnesses) if (await proof.isRefutedBy?.(witness)) return true;
    return false;
  }
}

function accidentsIn(proof: Proof): Proof[] {
  return proof.next ? [proof, ...accidentsIn(proof.next)] : [proof];
}

function causesOf(proof: Proof): Accident[] {
  return accidentsIn(proof).map(({ cause }) => cause);
}

/** The cause that explains the most parts is the likeliest, and then the one with the highest odds. */
function likeliestFirst(parts: readonly Mended[]): Accident[] {
  const proofs = parts.flatMap((part) => part.proofs);
  const explained = (cause: Accident): number =>
    parts.filter((part) => part.proofs.some((proof) => proof.cause === cause)).length;
  const oddsOf = (cause: Accident): number =>
    proofs.filter((proof) => proof.cause === cause).reduce((most, { odds = 0 }) => Math.max(most, odds), -Infinity);

  const causes = new Set(proofs.map(({ cause }) => cause));
  return [...causes].sort((a, b) => explained(b) - explained(a) || oddsOf(b) - oddsOf(a));
}

function findingOf(cause: Accident, accounts: readonly Account[]): Finding {
  const places = new Map<string, string[]>();
  for (const { proof, place } of accounts) {
    const undoing = undoingOf(cause, proof);
    places.set(undoing, [...places.get(undoing) ?? [], place].slice(0, MOST_PLACES));
  }
  const proofs = [...places].slice(0, MOST_PLACES).map(([undoing, named]) => `${holding(named)} ${undoing}`);
  // SignedInfo comes first, and shows less of what has happened than content does.
  const { inference } = accidentsIn(accounts.at(-1)!.proof).find((each) => each.cause === cause)!;

  const { what, advice } = STORIES[cause];
  const sentences = [`${what}: ${proofs.join("; ")}`, inference, advice, otherStory(accounts)];
  return {
    cause,
    message: `${sentences.filter((sentence) => sentence !== undefined).join(". ")}.`,
    ...accounts.find(({ digests }) => digests)?.digests,
  };
}

/** An accident of another cause has its own finding, and is only named here. */
function undoingOf(cause: Accident, proof: Proof): string {
  const own = wordsOf(accidentsIn(proof).filter((each) => each.cause === cause));
  const others = new Set(causesOf(proof).filter((each) => each !== cause));
  return others.size === 0 ? own : `${own} (once "${[...others].join('" and "')}" is undone too)`;
}

function wordsOf(proofs: readonly Proof[]): string {
  return proofs.map(({ undoing }) => undoing).join(", and then ");
}

function holding(places: readonly string[]): string {
  return places.length === 1 ? `${places[0]} holds` : `${places.slice(0, -1).join(", ")} and ${places.at(-1)} hold`;
}

function otherStory(accounts: readonly Account[]): string | undefined {
  const { rival, place } = accounts.find(({ rival }) => rival) ?? {};
  return rival && `A less likely cause is "${rival.cause}", since ${place} also holds ${wordsOf(accidentsIn(rival))}`;
}
