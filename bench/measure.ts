/** One line of the report. */
export interface Row {
  readonly job: string;
  readonly document: string;
  /** How many times as good as the other we are, or for a "cost" job how many times as dear. Else a figure or a reason. */
  readonly ratio: number | string;
  readonly detail?: string;
}

/** A job that brings its own documents. */
export type OwnJob = () => AsyncIterable<Omit<Row, "job">>;

export interface BenchDocument {
  readonly name: string;
  readonly bytes: Uint8Array<ArrayBuffer>;
}

/** Runs something a number of times, and returns the milliseconds that one run took. */
export type Timer = (repeats: number) => Promise<number>;

export const MEGABYTE = 1_000_000;

export const NOT_INSTALLED = "peer not installed";
export const DIFFERS = "peer's output differs";

const WARM_UP_MILLISECONDS = 400;
const SAMPLE_MILLISECONDS = 25;
const ROUNDS = 15;
/** For a peer that takes seconds, the rounds end after this long, if there have been three. */
const PATIENCE_MILLISECONDS = 4000;

export function timer(work: () => unknown): Timer {
  return async (repeats) => {
    const start = performance.now();
    for (let i = 0; i < repeats; i++) {
      const result = work();
      if (result instanceof Promise) await result;
    }
    return (performance.now() - start) / repeats;
  };
}

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** Warms up, and returns how many runs make one sample. */
export async function calibrate(time: Timer, milliseconds = WARM_UP_MILLISECONDS): Promise<number> {
  let repeats = 1;
  for (const end = performance.now() + milliseconds; performance.now() < end;) {
    const each = await time(repeats);
    repeats = Math.min(2 * repeats, Math.ceil(SAMPLE_MILLISECONDS / each));
  }
  return repeats;
}

/** The two take turns, so that a change in the machine's load meets both. The ratio is the median over the rounds. */
export async function race(ours: Timer, theirs: Timer): Promise<Pick<Row, "ratio" | "detail">> {
  const ourRepeats = await calibrate(ours), theirRepeats = await calibrate(theirs);
  const ourTimes: number[] = [], theirTimes: number[] = [], end = performance.now() + PATIENCE_MILLISECONDS;
  while (ourTimes.length < ROUNDS && (ourTimes.length < 3 || performance.now() < end)) {
    ourTimes.push(await ours(ourRepeats));
    theirTimes.push(await theirs(theirRepeats));
  }
  return {
    ratio: median(ourTimes.map((time, round) => theirTimes[round] / time)),
    detail: `${median(ourTimes).toPrecision(3)} ms against ${Number(median(theirTimes).toPrecision(3))} ms`,
  };
}

/** The same race, told as how many times as long ours takes. */
export async function costBeside(ours: Timer, floor: Timer): Promise<Pick<Row, "ratio" | "detail">> {
  const { ratio, detail } = await race(ours, floor);
  return { ratio: 1 / Number(ratio), detail };
}
