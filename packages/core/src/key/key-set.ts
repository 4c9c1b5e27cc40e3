import { KeyMap } from './key-map.js'

/**
 * A `Set` whose members compare as the keys of a {@link KeyMap} do.
 *
 * @example
 * new KeySet([[1, 2], [1, 2], [1, '2']]).size // 2
 */
export class KeySet<T> {
  readonly #members = new KeyMap<T, true>()

  constructor(members?: Iterable<T> | null) {
    for (const member of members ?? []) this.add(member)
  }

  get size(): number {
    return this.#members.size
  }

  get [Symbol.toStringTag](): string {
    return 'KeySet'
  }

  has(member: T): boolean {
    return this.#members.has(member)
  }

  add(member: T): this {
    this.#members.set(member, true)
    return this
  }

  delete(member: T): boolean {
    return this.#members.delete(member)
  }

  clear(): void {
    this.#members.clear()
  }

  forEach(visit: (member: T, again: T, set: this) => void, thisArg?: unknown): void {
    for (const member of this) visit.call(thisArg, member, member, this)
  }

  *entries(): Generator<[T, T], undefined> {
    for (const member of this) yield [member, member]
  }

  keys(): Generator<T, undefined> {
    return this.#members.keys()
  }

  values(): Generator<T, undefined> {
    return this.keys()
  }

  [Symbol.iterator](): Generator<T, undefined> {
    return this.keys()
  }
}
