/** V8 hashes a longer string by its length alone, so that all keys of one length would collide in a Map. */
const LONGEST_HASHED = 16_000;

/** A map for keys that a stranger chooses. A long key is looked up piece by piece. */
export class StringMap<Value> {
  /** Most maps of a parse stay empty, so both are made when they are first needed. */
  #values: Map<string | number, Value> | undefined;
  /** A number for each beginning of a long key, by the number of the beginning before it and the piece that it adds. */
  #beginnings: Map<string, number> | undefined;

  get size(): number {
    return this.#values?.size ?? 0;
  }

  get(key: string): Value | undefined {
    return this.#values?.get(key.length > LONGEST_HASHED ? this.#numberOf(key, false) : key);
  }

  set(key: string, value: Value): void {
    (this.#values ??= new Map()).set(key.length > LONGEST_HASHED ? this.#numberOf(key, true) : key, value);
  }

  clear(): void {
    this.#values = this.#beginnings = undefined;
  }

  values(): Value[] {
    return [...this.#values?.values() ?? []];
  }

  /** It is -1 for a key that has none. */
  #numberOf(key: string, create: boolean): number {
    const beginnings = this.#beginnings ??= new Map();
    let number = -1;
    for (let at = 0; at < key.length; at += LONGEST_HASHED) {
      const step = `${number} ${key.slice(at, at + LONGEST_HASHED)}`;
      if (create && !beginnings.has(step)) beginnings.set(step, beginnings.size);
      number = beginnings.get(step) ?? -1;
      if (number < 0) break;
    }
    return number;
  }
}
