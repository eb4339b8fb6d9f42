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

    const [{ undoing, secondCause }] = proofs;
    return [{ cause: "other-method", secondCause, undoing: `${undoing}, but another part holds as it is` }];
  }

  async #refutes(proof: Proof): Promise<boolean> {
    for (const witness of this.#witnesses) if (await proof.isRefutedBy?.(witness)) return true;
    return false;
  }
}

function causesOf({ cause, secondCause }: Proof): Accident[] {
  return secondCause ? [cause, secondCause] : [cause];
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
  for (const { proof: { undoing }, place } of accounts) {
    places.set(undoing, [...places.get(undoing) ?? [], place].slice(0, MOST_PLACES));
  }
  const proofs = [...places].slice(0, MOST_PLACES).map(([undoing, named]) =>
    `${named.join(" and ")} ${named.length > 1 ? "hold" : "holds"} ${undoing}`
  );

  const { what, advice } = STORIES[cause];
  const { rival, place } = accounts.find(({ rival }) => rival) ?? {};
  const other = rival ? ` Less likely, the cause is ${rival.cause}, since ${place} also holds ${rival.undoing}.` : "";
  return {
    cause,
    message: `${what}: ${proofs.join("; ")}. ${advice}.${other}`,
    ...accounts.find(({ digests }) => digests)?.digests,
  };
}
