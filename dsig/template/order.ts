import { quote, type XmlError } from "../../base/error.ts";
import { signatureError } from "../../keys/errors.ts";
import type { Reference } from "../syntax/reference.ts";
import type { Job } from "./jobs.ts";

/**
 * Puts each job after those whose values it covers (Kahn's algorithm). When all that are left wait for each other, a
 * transform of the caller's is taken to drop the values that it waits for, as one that removes its own Signature does.
 */
export function workingOrder(jobs: readonly Job[]): number[] {
  const awaited = jobs.map(({ needs, mayNeed }) => new Set([...needs, ...mayNeed].map(({ blank }) => blank)));
  const dependents = jobs.map((): number[] => []);
  awaited.forEach((blanks, index) => blanks.forEach((blank) => dependents[blank].push(index)));

  const order = new Set([...jobs.keys()].filter((index) => awaited[index].size === 0));
  const breakCircle = (): void => {
    const left = [...jobs.keys()].filter((index) => !order.has(index));
    const free = left.filter((index) => jobs[index].needs.every(({ blank }) => order.has(blank)));
    if (free.length === 0) throw circleError(jobs[left.find((index) => jobs[index].reference)!].reference!);

    // An inner signature waits for fewer values than one around it.
    order.add(free.reduce((best, index) => awaited[index].size < awaited[best].size ? index : best));
  };

  let done = 0;
  if (order.size === 0 && jobs.length > 0) breakCircle();
  for (const blank of order) {
    for (const index of dependents[blank]) {
      awaited[index].delete(blank);
      if (awaited[index].size === 0) order.add(index);
    }
    if (++done === order.size && done < jobs.length) breakCircle();
  }
  return [...order];
}

export function circleError({ uri = "" }: Reference): XmlError {
  const problem = `The reference ${quote(uri)} covers values that depend on each other in a circle`;
  return signatureError(`${problem}; one that covers its own Signature needs the enveloped transform, before any C14N`);
}
