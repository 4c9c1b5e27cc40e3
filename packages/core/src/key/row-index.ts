import { KeyColumns } from './key-columns.js'
import { KeyIndex, plainKey, type Key } from './key-index.js'

/** Up to this many keys, `Map`s find a key that is there faster than columns do. */
const MOST_FEW = 2 ** 18

/** A key with objects in it, which is found by its text. */
interface Odd {
  readonly key: Key
  readonly row: number
}

/**
 * Numbers keys in the order in which they come. It starts with a {@link KeyIndex}, and moves to
 * {@link KeyColumns} once there are many.
 */
export class RowIndex {
  size = 0
  /** While there are few: the keys by row, and their index. Generated code looks here first. */
  keys: Key[] = []
  few = new KeyIndex<number>(this.keys)
  private many: KeyColumns | undefined
  private odd: KeyIndex<Odd> | undefined
  /** The key that `many` has just failed to find, and so knows the place for. */
  private missed: Key | undefined
  private readonly mostFew: number

  constructor(mostFew = MOST_FEW) {
    this.mostFew = mostFew
  }

  get(key: Key): number | undefined {
    const { many } = this
    if (many === undefined) return this.few.get(key)
    let plain = key
    if (!isHashable(key)) {
      plain = plainKey(key)
      if (!isHashable(plain)) return this.odd?.get(key)?.row
    }
    const row = many.find(plain)
    this.missed = row < 0 ? key : undefined
    return row < 0 ? undefined : row
  }

  /** Gives the next row to a key that is not there yet. */
  add(key: Key): number {
    if (this.many === undefined && this.size === this.mostFew) this.moveToColumns(key.length)
    if (this.many !== undefined) this.addToColumns(this.many, key)
    else this.few.add(this.keys.push(key) - 1)
    return this.size++
  }

  keyAt(row: number): Key {
    return this.many === undefined ? this.keys[row]! : this.many.keyAt(row)
  }

  /** The lists that hold the keys, for weighing. `indexed` also has a place in a `Map` for each item. */
  contents(): { indexed: readonly unknown[]; lists: readonly (readonly unknown[])[] } {
    const { many, keys } = this
    return {
      indexed: keys,
      lists: many === undefined ? [] : [...many.columns.map(({ pages }) => pages), [many.slots]],
    }
  }

  private addToColumns(many: KeyColumns, key: Key): void {
    if (this.missed !== key) this.get(key)
    if (this.missed === key) many.addMissed(key)
    else (this.odd ??= new KeyIndex()).add({ key, row: many.append(key) })
    this.missed = undefined
  }

  private moveToColumns(width: number): void {
    const { keys } = this
    this.many = new KeyColumns(width)
    this.keys = []
    this.few = new KeyIndex()
    for (const key of keys) this.addToColumns(this.many, key)
  }
}

function isHashable(key: Key): boolean {
  for (let index = 0; index < key.length; index++) {
    const part = key[index]
    const type = typeof part
    if (type === 'object' ? part !== null : type === 'symbol' || type === 'function') return false
  }
  return true
}
