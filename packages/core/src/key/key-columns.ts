import { PagedList } from '../collection/paged-list.js'
import type { Key } from './key-index.js'
import { isSameKey } from './key-text.js'
import { seededHash } from './seeded-hash.js'

/** A slot holds a key's hash and its row plus one, so that an empty slot is zero. */
const SLOT = 2
const FIRST_SLOTS = 1024

/**
 * Keys as a column for each part, with a hash table of their rows in one typed array. For a great
 * many keys, this takes about a third of the memory of `Map`s and lists, one cache miss a lookup,
 * and no object for the collector to move.
 */
export class KeyColumns {
  readonly columns: readonly PagedList[]
  size = 0
  slots = new Int32Array(FIRST_SLOTS * SLOT)
  private filled = 0
  /** The hash and the empty slot that the last search ended at. */
  private hash = 0
  private vacancy = 0
  /** Nobody can choose keys that collide without knowing this. No order depends on it. */
  private readonly seed = (Math.random() * 2 ** 32) | 0

  constructor(width: number) {
    this.columns = Array.from({ length: width }, () => new PagedList())
  }

  /** The row of a key that is made of primitives, or -1. */
  find(key: Key): number {
    const { slots } = this
    const hash = seededHash(key, this.seed)
    const mask = slots.length - 1
    let at = (hash * SLOT) & mask
    for (let found; (found = slots[at + 1]!) !== 0; at = (at + SLOT) & mask) {
      if (slots[at] === hash && this.holds(found - 1, key)) return found - 1
    }
    this.hash = hash
    this.vacancy = at
    return -1
  }

  /** Gives the next row to the key that `find` has just missed. */
  addMissed(key: Key): number {
    this.slots[this.vacancy] = this.hash
    this.slots[this.vacancy + 1] = this.size + 1
    if (++this.filled * 2 * SLOT > this.slots.length) this.grow()
    return this.append(key)
  }

  /** Gives the next row to a key that is found by other means. */
  append(key: Key): number {
    const { columns } = this
    for (let part = 0; part < columns.length; part++) columns[part]!.push(key[part])
    return this.size++
  }

  keyAt(row: number): Key {
    const { columns } = this
    const key = new Array<unknown>(columns.length)
    for (let part = 0; part < columns.length; part++) key[part] = columns[part]!.at(row)
    return key
  }

  private holds(row: number, key: Key): boolean {
    const { columns } = this
    for (let part = 0; part < columns.length; part++) {
      const stored = columns[part]!.at(row)
      if (stored !== key[part] && !isSameKey(stored, key[part])) return false
    }
    return true
  }

  private grow(): void {
    const old = this.slots
    const slots = (this.slots = new Int32Array(old.length * 2))
    const mask = slots.length - 1
    for (let from = 0; from < old.length; from += SLOT) {
      if (old[from + 1] === 0) continue
      let at = (old[from]! * SLOT) & mask
      while (slots[at + 1] !== 0) at = (at + SLOT) & mask
      slots[at] = old[from]!
      slots[at + 1] = old[from + 1]!
    }
  }
}
