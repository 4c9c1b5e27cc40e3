import { isList, isPlainObject } from '../kind/kinds.js'
import { badOption, readOptions } from '../option/check.js'
import type { Query } from '../path/query.js'
import { readSelector, type Selection } from '../path/selector.js'
import { compareValues, toSortable } from './compare-values.js'
import type { Key } from './key-index.js'

/** An order option, ready to run. */
export interface Ordering {
  readonly terms: readonly Selection[]
  readonly queries: readonly Query[]
  /** The values to sort a record by. Rejects values that have no order. */
  readonly read: (record: unknown) => Key
  readonly compare: (a: Key, b: Key) => number
  /** For each term: 1 for ascending, -1 for descending. */
  readonly signs: readonly number[]
}

/** Reads a selector, `{ desc: selector }`, `{ asc: selector }`, or a list of those. */
export function readOrder(option: string, order: unknown): Ordering {
  const terms = (isList(order) ? order : [order]).map((term) => readTerm(option, term))
  if (terms.length === 0) throw badOption(option, 'needs at least one selector')

  const signs = terms.map(({ sign }) => sign)
  return {
    terms,
    queries: terms.flatMap(({ reads }) => reads),
    read: (record) => terms.map(({ read, path }) => toSortable(read(record), path)),
    signs,
    compare(a, b) {
      for (let index = 0; index < signs.length; index++) {
        const difference = compareValues(a[index], b[index], signs[index])
        if (difference !== 0) return difference
      }
      return 0
    },
  }
}

function readTerm(option: string, term: unknown): Selection & { sign: number } {
  if (!isPlainObject(term)) return { ...readSelector(option, term), sign: 1 }
  const { asc, desc } = readOptions(term, ['desc', 'asc'], option)
  if (asc !== undefined && desc !== undefined)
    throw badOption(option, 'cannot be both asc and desc')
  return { ...readSelector(option, asc ?? desc), sign: asc === undefined ? -1 : 1 }
}
