import { KeyIndex, type Held } from '@keyfold/core/internal'
import { firstClash, type Spelt } from './spelling-check.js'

/** With more records than this for a key, it pays to remember which of them each spelling finds. */
const MOST_COMPARED = 8

/** The records of a key that the file repeats. */
interface Repeated<Right> {
  readonly all: Right[]
  /** By the spellings of a left record: those that it has to be checked against. */
  chosen?: Map<string, Right[]>
}

/** The records of the right file, found by the values of their keys. */
export class RightIndex<Right extends Spelt> {
  /** In the order of the file, also those without a key. */
  readonly records: Right[] = []
  /** The first record of each key. */
  private readonly firsts = new KeyIndex<Right>()
  /** By the first record of the key. Most keys have only that, and cost nothing more. */
  private readonly repeats = new Map<Right, Repeated<Right>>()

  add(record: Right): void {
    this.records.push(record)
    if (record.key.includes(null)) return
    const first = this.firstFor(record)
    if (first === undefined) return this.firsts.add(record)
    const repeated = this.repeats.get(first)
    if (repeated === undefined) this.repeats.set(first, { all: [first, record] })
    else repeated.all.push(record)
  }

  /** The first record whose key has the same values. */
  firstFor(record: Spelt): Right | undefined {
    return this.firsts.get(record.key)
  }

  /**
   * The records that a left one has to be checked against, if `first` is not the only one. Once a left
   * record has met them all, another in the same spelling needs only those that agree with it, and
   * one that differs for each part of the key.
   */
  allFor(left: Spelt, first: Right): readonly Right[] | undefined {
    const repeated = this.repeats.size === 0 ? undefined : this.repeats.get(first)
    if (repeated === undefined || repeated.all.length <= MOST_COMPARED) return repeated?.all
    const spelling = left.spellings === undefined ? '' : JSON.stringify(left.spellings)
    const known = repeated.chosen?.get(spelling)
    if (known !== undefined) return known
    const clashing = new Set<number>()
    const chosen = repeated.all.filter((right) => {
      const part = firstClash(left, right)
      if (clashing.has(part)) return false
      if (part >= 0) clashing.add(part)
      return true
    })
    repeated.chosen ??= new Map()
    repeated.chosen.set(spelling, clashing.size === 0 ? repeated.all : chosen)
    return repeated.all
  }

  held(): Held[] {
    return [{ count: this.records.length, entries: this.records, isIndexed: true }]
  }
}
