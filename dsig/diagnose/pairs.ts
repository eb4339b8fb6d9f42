// Two accidents at once.
import { equalBytes } from "../../base/bytes.ts";
import { depthOf, type Subject } from "./subject.ts";
import { type Kind, type Trial, undo } from "./trial.ts";

/** A trial, and what it makes of a subject. */
interface Undone {
  readonly trial: Trial;
  readonly result: Subject;
}

/** A trial, and the text that it leaves in each gap between tags. */
interface Retexting {
  readonly trial: Trial;
  readonly texts: readonly string[];
}

/** Each accident of the first kind is undone, and then each of the second kinds. */
export function both(firstKind: Kind, secondKinds: readonly Kind[]): Kind {
  return async function* (subject) {
    for await (const { trial: first, result: between } of changesBy([firstKind], subject)) {
      for (const kind of secondKinds) {
        for await (const second of kind(between)) yield pair(first, second, () => changed(second, between));
      }
    }
  };
}

/**
 * The same, for a first kind that changes only tags, and second kinds that change only the text between them. Each is
 * undone once, and the results are crossed, which costs far less than to undo each pair.
 */
export function crossed(tagKind: Kind, textKinds: readonly Kind[]): Kind {
  return async function* (subject) {
    let retextings: Retexting[] | undefined;
    for await (const { trial: first, result: between } of changesBy([tagKind], subject)) {
      retextings ??= await retextingsBy(textKinds, subject);
      if (retextings.length === 0) return;
      for (const { trial, texts } of retextings) {
        yield pair(first, trial, () => between.layout.write(({ index }) => texts[index]));
      }
    }
  };
}

async function retextingsBy(kinds: readonly Kind[], subject: Subject): Promise<Retexting[]> {
  const retextings: Retexting[] = [];
  for await (const { trial, result: { layout } } of changesBy(kinds, subject)) {
    retextings.push({ trial, texts: layout.gaps.map((gap) => layout.textOf(gap)) });
  }
  return retextings;
}

/** The trials that give something new. */
async function* changesBy(kinds: readonly Kind[], subject: Subject): AsyncGenerator<Undone> {
  // The same bytes at another depth may have been indented otherwise.
  const seen: { bytes: Uint8Array; depth: number }[] = [];
  for (const kind of kinds) {
    for await (const trial of kind(subject)) {
      if (subject.bench.effort.isSpent) return;
      const result = await changed(trial, subject);
      if (!result) continue;

      const { bytes } = result;
      const depth = depthOf(result.signature);
      subject.bench.effort.spend(bytes.length);
      if (seen.some((each) => each.depth === depth && equalBytes(each.bytes, bytes))) continue;
      seen.push({ bytes, depth });
      yield { trial, result };
    }
  }
}

async function changed(trial: Trial, subject: Subject): Promise<Subject | undefined> {
  const result = await undo(trial, subject);
  return result && !equalBytes(result.bytes, subject.bytes) ? result : undefined;
}

function pair(first: Trial, next: Trial, attempt: Trial["attempt"]): Trial {
  const { cause, inference, isRefutedBy, confirm } = first;
  return {
    cause,
    get undoing() {
      return first.undoing;
    },
    inference,
    next,
    odds: Math.min(first.odds ?? 0, next.odds ?? 0),
    isRefutedBy,
    confirm,
    attempt,
  };
}
