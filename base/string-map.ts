/** V8 hashes a longer string by its length alone, so that all keys of one length would collide in a Map. */
const LONGEST_HASHED = 16_000;

/** A map for keys that a stranger chooses. A long key is looked up piece by piece. */
export class StringMap<Value> {
  /** Most maps of a parse stay empty, so both are made when they are first needed. */
  #short: Map<string, Value> | undefined = undefined;
  /** By the first piece of the key. */
  #long: Map<string, StringMap<Value>> | undefined = undefined;
  #longKeys = 0;

  get size(): number {
    return (this.#short?.size ?? 0) + this.#longKeys;
  }

  get(key: string): Value | undefined {
    if (key.length <= LONGEST_HASHED) return this.#short?.get(key);
    const [map, lastPiece] = StringMap.#descend(this, key, false);
    return map?.get(lastPiece);
  }

  set(key: string, value: Value): void {
    if (key.length <= LONGEST_HASHED) return void (this.#short ??= new Map()).set(key, value);
    if (this.get(key) === undefined) this.#longKeys++;
    const [map, lastPiece] = StringMap.#descend(this, key, true);
    map!.set(lastPiece, value);
  }

  clear(): void {
    this.#short = this.#long = undefined;
    this.#longKeys = 0;
  }

  values(): Value[] {
    const values: Value[] = [], maps: StringMap<Value>[] = [this];
    for (const map of maps) {
      for (const value of map.#short?.values() ?? []) values.push(value);
      for (const inner of map.#long?.values() ?? []) maps.push(inner);
    }
    return values;
  }

  static #descend<Value>(top: StringMap<Value>, key: string, create: boolean): [StringMap<Value> | undefined, string] {
    let map: StringMap<Value> | undefined = top, at = 0;
    for (; map && key.length - at > LONGEST_HASHED; at += LONGEST_HASHED) {
      const piece = key.slice(at, at + LONGEST_HASHED);
      if (create && !map.#long?.has(piece)) (map.#long ??= new Map()).set(piece, new StringMap());
      map = map.#long?.get(piece);
    }
    return [map, key.slice(at)];
  }
}
