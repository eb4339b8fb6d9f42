// Ways to choose among several things at once, the likeliest first. There can be very many, so each has a bound.

/** One entry of each list, in the order of the sum of their positions. */
export function combinations<Choice>(lists: readonly (readonly Choice[])[], most: number): Choice[][] {
  const room = lists.map((_, at) => lists.slice(at).reduce((sum, list) => sum + list.length - 1, 0));
  const found: Choice[][] = [];

  function extend(chosen: Choice[], left: number): void {
    const at = chosen.length;
    if (found.length === most || left < 0 || left > (room[at] ?? 0)) return;
    if (at === lists.length) found.push(chosen);
    else lists[at].forEach((choice, position) => extend([...chosen, choice], left - position));
  }

  for (let sum = 0; sum <= (room[0] ?? 0); sum++) extend([], sum);
  return found;
}

/** All the items, and then their other subsets that are not empty, the smallest first. */
export function subsets<Item>(items: readonly Item[], most: number): Item[][] {
  const flags = combinations(items.slice(0, most).map(() => [false, true]), most);
  const some = flags.map((isIn) => items.filter((_, at) => isIn[at])).reverse().sort((a, b) => a.length - b.length);
  return [[...items], ...some.filter(({ length }) => length < items.length)].filter(({ length }) => length > 0);
}
