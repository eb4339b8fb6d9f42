// What an accident is to the search: how to undo it, and what to tell the user.
import { unlessRejected } from "../../base/error.ts";
import type { Octets } from "../../base/octets.ts";
import { encodeUtf8 } from "../../base/utf8.ts";
import type { Proof } from "./findings.ts";
import { Subject } from "./subject.ts";

/** One way to undo an accident. */
export interface Trial extends Proof {
  /** What the signer would have had. It is undefined, or fails with an XmlError, if this cannot have happened. */
  attempt(): Attempt | Promise<Attempt>;
  /** Is told of the bytes that hold, so that the trials of other parts can start from them. */
  confirm?(mended: Subject): void;
}

type Attempt = Subject | Octets | string | undefined;

/** The trials of one kind that fit a subject, the likeliest first. The work belongs in `attempt`, not in the list. */
export type Kind = (subject: Subject) => Iterable<Trial> | AsyncIterable<Trial>;

/** The subject with the accident undone, unless that cannot have happened. */
export async function undo(trial: Trial, subject: Subject): Promise<Subject | undefined> {
  const result = await unlessRejected(() => trial.attempt());
  if (result === undefined || result instanceof Subject) return result;
  if (typeof result !== "string") return subject.having(result);

  // The text was built, and is now encoded.
  subject.bench.effort.spend(result.length);
  return subject.having(encodeUtf8(result));
}
