// Counts work where it happens, whether or not the library charges it. Unlike time, a count is the same on every run.
import { Bytes } from "../../../base/bytes.ts";
import { ScopedMap } from "../../../base/scoped-map.ts";
import { Tape } from "../../../tree/tape.ts";

/** Copying, decoding or hashing this many bytes counts as much as one read of a tree. */
const BYTES_PER_STEP = 4;

interface Counter {
  readonly owner: object;
  readonly methods: readonly string[];
  steps(...given: never[]): number;
}

const COUNTERS: readonly Counter[] = [
  { owner: Tape.prototype, methods: ["kindOf", "parentOf", "labelAt", "bytesOf"], steps: () => 1 },
  { owner: ScopedMap.prototype, methods: ["set"], steps: () => 1 },
  {
    owner: Bytes.prototype,
    methods: ["decode"],
    steps: (start: number, end: number) => (end - start) / BYTES_PER_STEP,
  },
  { owner: Bytes.prototype, methods: ["pushString"], steps: (text: string) => text.length / BYTES_PER_STEP },
  {
    owner: SubtleCrypto.prototype,
    methods: ["digest"],
    steps: (_hash: string, data: Uint8Array) => data.length / BYTES_PER_STEP,
  },
];

export async function countWork(run: () => Promise<unknown>): Promise<number> {
  let count = 0;
  const restorers = COUNTERS.flatMap(({ owner, methods, steps }) =>
    methods.map((name) => {
      const original = Reflect.get(owner, name);
      Reflect.set(owner, name, function (this: object, ...given: never[]): unknown {
        count += steps(...given);
        return Reflect.apply(original, this, given);
      });
      return () => Reflect.set(owner, name, original);
    })
  );

  try {
    await run();
    return count;
  } finally {
    for (const restore of restorers) restore();
  }
}
