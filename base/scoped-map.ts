import { StringMap } from "./string-map.ts";

/** Dead keys that are always tolerated, so that small maps are never swept. */
const SLACK = 64;

export interface Watched<Value> {
  readonly value: Value | undefined;
}

/** The place of one key. It outlives its values, so that undoing a change needs no look-up. */
interface Cell<Value> {
  readonly key: string;
  value: Value | undefined;
  /** The depth at which the value was set. */
  depth: number;
}

/** What a cell held before a change. The changes form a stack. */
interface Change<Value> extends Readonly<Omit<Cell<Value>, "key">> {
  readonly cell: Cell<Value>;
  readonly earlier: Change<Value> | undefined;
}

/** A map whose changes are undone when the element that made them ends. */
export class ScopedMap<Value> {
  /** How many changes are in force, shadowed ones included. */
  changes = 0;
  readonly #cells = new StringMap<Cell<Value>>();
  #lastChange: Change<Value> | undefined;
  #liveKeys = 0;
  #depth = 0;
  #depthOfLastChange = 0;

  /** At least the number of values, and the cost of listing them. */
  get size(): number {
    return this.#cells.size;
  }

  get(key: string): Value | undefined {
    return this.#cells.get(key)?.value;
  }

  /** A view of a key's value that stays true for as long as it shows one, and so saves further look-ups. */
  watch(key: string): Watched<Value> | undefined {
    return this.#cells.get(key);
  }

  /** Whether the present element has set the key. */
  isOwn(key: string): boolean {
    return this.#depthOfLastChange === this.#depth && this.#cells.get(key)?.depth === this.#depth;
  }

  set(key: string, value: Value): void {
    let cell = this.#cells.get(key);
    if (!cell) this.#cells.set(key, cell = { key, value: undefined, depth: -1 });
    this.#lastChange = { cell, value: cell.value, depth: cell.depth, earlier: this.#lastChange };
    this.changes++;
    if (cell.value === undefined) this.#liveKeys++;
    cell.value = value;
    cell.depth = this.#depthOfLastChange = this.#depth;
  }

  values(): Value[] {
    return this.#cells.values().map(({ value }) => value).filter((value) => value !== undefined);
  }

  enter(): void {
    this.#depth++;
  }

  leave(): void {
    if (this.#depthOfLastChange === this.#depth--) this.#undo();
  }

  /** Undoes every change, so that no view shows a value any more. */
  clear(): void {
    this.#depth = -1;
    this.#undo();
    this.#depth = 0;
  }

  #undo(): void {
    let change = this.#lastChange;
    for (; change && change.cell.depth > this.#depth; change = change.earlier, this.changes--) {
      if (change.value === undefined) this.#liveKeys--;
      change.cell.value = change.value;
      change.cell.depth = change.depth;
    }
    this.#lastChange = change;
    this.#depthOfLastChange = change ? change.cell.depth : 0;
    // Deleting and adding one key again and again takes time in proportion to the size of a Map, so it is put off.
    if (this.#cells.size > 2 * this.#liveKeys + SLACK) {
      const live = this.#cells.values().filter(({ value }) => value !== undefined);
      this.#cells.clear();
      for (const cell of live) this.#cells.set(cell.key, cell);
    }
  }
}
