/** Dead entries that are always tolerated, so that small maps are never swept. */
const SLACK = 64;

/** A map whose changes are undone when the element that made them ends. */
export class ScopedMap<Value> {
  /** Differs after every change, so that a look-up can be cached. */
  version = 0;
  readonly #values = new Map<string, Value | undefined>();
  readonly #undoLog: { depth: number; key: string; previous: Value | undefined }[] = [];
  #depth = 0;
  #depthOfLastChange = 0;

  /** At least the number of values, and the cost of listing them. */
  get size(): number {
    return this.#values.size;
  }

  get(key: string): Value | undefined {
    return this.#values.get(key);
  }

  set(key: string, value: Value): void {
    this.#undoLog.push({ depth: this.#depth, key, previous: this.#values.get(key) });
    this.#values.set(key, value);
    this.#depthOfLastChange = this.#depth;
    this.version++;
  }

  values(): Value[] {
    return [...this.#values.values()].filter((value) => value !== undefined);
  }

  enter(): void {
    this.#depth++;
  }

  leave(): void {
    if (this.#depthOfLastChange === this.#depth--) this.#undo();
  }

  #undo(): void {
    const log = this.#undoLog, values = this.#values;
    while (this.#depthOfLastChange > this.#depth) {
      const { key, previous } = log.pop()!;
      values.set(key, previous);
      this.#depthOfLastChange = log.length > 0 ? log[log.length - 1].depth : 0;
    }
    this.version++;
    // Deleting and adding one key again and again takes time in proportion to the size of a Map, so it is put off.
    if (values.size > 2 * log.length + SLACK) {
      for (const [key, value] of values) if (value === undefined) values.delete(key);
    }
  }
}
