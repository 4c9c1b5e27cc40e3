import { KeyIndex } from './key-index.js'

interface Entry<K, V> {
  readonly key: readonly [K]
  value: V
}

/**
 * A `Map` whose keys compare as Keyfold's do: dates, lists and plain objects by content, `3` apart
 * from `'3'`, and `undefined` as `null`. A key must not be changed while it is in the map.
 *
 * @example
 * new KeyMap([[{ x: 1, y: 2 }, 'home']]).get({ y: 2, x: 1 }) // 'home'
 */
export class KeyMap<K, V> {
  #index = new KeyIndex<Entry<K, V>>()
  // A native set gives insertion order, and iterators that survive changes as a Map's do.
  readonly #entries = new Set<Entry<K, V>>()

  constructor(entries?: Iterable<readonly [K, V]> | null) {
    for (const [key, value] of entries ?? []) this.set(key, value)
  }

  get size(): number {
    return this.#entries.size
  }

  get [Symbol.toStringTag](): string {
    return 'KeyMap'
  }

  get(key: K): V | undefined {
    return this.#find(key)?.value
  }

  has(key: K): boolean {
    return this.#find(key) !== undefined
  }

  set(key: K, value: V): this {
    const present = this.#find(key)
    if (present === undefined) {
      const entry: Entry<K, V> = { key: [(key ?? null) as K], value }
      this.#index.add(entry)
      this.#entries.add(entry)
    } else present.value = value
    return this
  }

  delete(key: K): boolean {
    const entry = this.#find(key)
    if (entry === undefined) return false
    this.#index.delete(entry.key)
    return this.#entries.delete(entry)
  }

  clear(): void {
    this.#index = new KeyIndex()
    this.#entries.clear()
  }

  forEach(visit: (value: V, key: K, map: this) => void, thisArg?: unknown): void {
    for (const { key, value } of this.#entries) visit.call(thisArg, value, key[0], this)
  }

  *entries(): Generator<[K, V], undefined> {
    for (const { key, value } of this.#entries) yield [key[0], value]
  }

  *keys(): Generator<K, undefined> {
    for (const { key } of this.#entries) yield key[0]
  }

  *values(): Generator<V, undefined> {
    for (const { value } of this.#entries) yield value
  }

  [Symbol.iterator](): Generator<[K, V], undefined> {
    return this.entries()
  }

  #find(key: K): Entry<K, V> | undefined {
    // With keys of one part, the first level holds entries. Most keys are found there.
    return (this.#index.root.get(key) as Entry<K, V> | undefined) ?? this.#index.get([key ?? null])
  }
}
