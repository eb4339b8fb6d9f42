// Work is charged where it is done: in the reads of a tree, its replay and its scopes. Whoever has a budget for that
// work runs it under a meter. A meter lasts for one synchronous call, so a user's own reads never meet one.

/** Is told of work before it is done, and throws to refuse it. A unit is about one byte or one node read. */
export type Meter = (work: number) => void;

let current: Meter | undefined;

export function charge(work: number): void {
  current?.(work);
}

/** `run` must call no code of a user's. With no meter, it is for work that has a budget of another kind. */
export function metered<Result>(meter: Meter | undefined, run: () => Result): Result {
  const outer = current;
  current = meter;
  try {
    return run();
  } finally {
    current = outer;
  }
}
