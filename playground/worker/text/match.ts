// Pairs the equal items of two lists, in order. The pairing is always true, and on long lists not always the longest.

/** How many edits are searched at once. Past that, the best path so far is taken, which keeps the cost linear. */
const MOST_EDITS = 128;

type Keys = readonly string[];
type Pair = (inA: number, inB: number) => void;

export function match(a: Keys, b: Keys, pair: Pair): void {
  let fromA = 0;
  let fromB = 0;
  for (const [inA, inB] of a.length + b.length > MOST_EDITS ? anchors(a, b) : []) {
    matchBetween(a, b, [fromA, inA, fromB, inB], pair);
    pair(inA, inB);
    fromA = inA + 1;
    fromB = inB + 1;
  }
  matchBetween(a, b, [fromA, a.length, fromB, b.length], pair);
}

/** The longest chain of items that each list has once, as in patience diff. It bridges long insertions. */
function anchors(a: Keys, b: Keys): [number, number][] {
  interface Link {
    places: [number, number];
    before?: Link;
  }
  const onceInB = singles(b);
  const tails: Link[] = [];
  for (const [key, inA] of singles(a)) {
    const inB = onceInB.get(key) ?? -1;
    if (inA < 0 || inB < 0) continue;
    let low = 0;
    for (let high = tails.length; low < high;) {
      const middle = (low + high) >> 1;
      if (tails[middle].places[1] < inB) low = middle + 1;
      else high = middle;
    }
    tails[low] = { places: [inA, inB], before: tails[low - 1] };
  }

  const chain: [number, number][] = [];
  for (let link = tails.at(-1); link; link = link.before) chain.push(link.places);
  return chain.reverse();
}

/** The index of each key, or -1 if it is repeated. */
function singles(keys: Keys): Map<string, number> {
  const places = new Map<string, number>();
  keys.forEach((key, index) => places.set(key, places.has(key) ? -1 : index));
  return places;
}

/** The end of a path of edits, and the run of equal items that led to it. */
interface Reach {
  inA: number;
  inB: number;
  run: number;
  before?: Reach;
}

/** Myers's greedy search: each round allows one more edit, and keeps the furthest reach on each diagonal. */
function matchBetween(a: Keys, b: Keys, [fromA, endA, fromB, endB]: number[], pair: Pair): void {
  const slide = (inA: number, inB: number, before?: Reach): Reach => {
    let run = 0;
    while (inA + run < endA && inB + run < endB && a[inA + run] === b[inB + run]) run++;
    return { inA: inA + run, inB: inB + run, run, before };
  };

  while (fromA < endA && fromB < endB) {
    let best = slide(fromA, fromB);
    let round: (Reach | undefined)[] = [best];
    for (let edits = 1; edits <= MOST_EDITS && (best.inA < endA || best.inB < endB); edits++) {
      const next: (Reach | undefined)[] = [];
      for (let removals = 0; removals <= edits; removals++) {
        const left = removals > 0 ? round[removals - 1] : undefined;
        const above = round.at(removals);
        const canAdd = above && above.inB < endB;
        const reach = left && left.inA < endA && !(canAdd && above.inA > left.inA)
          ? slide(left.inA + 1, left.inB, left)
          : canAdd
          ? slide(above.inA, above.inB + 1, above)
          : undefined;
        if (reach && reach.inA + reach.inB > best.inA + best.inB) best = reach;
        next.push(reach);
      }
      round = next;
    }

    const path: Reach[] = [];
    for (let reach: Reach | undefined = best; reach; reach = reach.before) path.push(reach);
    for (const { inA, inB, run } of path.reverse()) for (let back = run; back > 0; back--) pair(inA - back, inB - back);
    fromA = best.inA;
    fromB = best.inB;
  }
}
