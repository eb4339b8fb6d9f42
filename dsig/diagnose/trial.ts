// What an accident is to the search: how to undo it, and what to tell the user.
import type { Octets } from "../../base/octets.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import type { Effort } from "./effort.ts";
import type { Proof } from "./findings.ts";
import { Subject } from "./subject.ts";

/** One way to undo an accident. */
export interface Trial extends Proof {
  /** What the signer would have had. It is undefined, or fails with an XmlError, if this cannot have happened. */
  attempt(): Attempt | Promise<Attempt>;
  /** Is told of a success, so that the trials of other parts can start from it. */
  confirm?(): void;
}

type Attempt = Subject | Octets | string | undefined;

/** The trials of one kind that fit a subject, the likeliest first. The work belongs in `attempt`, not in the list. */
export type Kind = (subject: Subject) => Iterable<Trial> | AsyncIterable<Trial>;

export async function bytesFrom(trial: Trial, effort: Effort): Promise<Octets | undefined> {
  const result = await trial.attempt();
  if (typeof result !== "string") return result instanceof Subject ? result.bytes : result;

  // The text was built, and is now encoded.
  effort.spend(result.length);
  return encodeUtf8(result);
}
