import { wrongType } from '../error/describe.js'
import { badOption, readOptions } from '../option/check.js'
import type { Query } from '../path/query.js'
import { readSelector, type Selection } from '../path/selector.js'
import { checkDepth } from '../value/depth.js'
import { hasToJSON, isList, isMissing, isObject, isPlainObject } from '../kind/kinds.js'
import type { Key } from './key-index.js'

/** An order option, ready to run. */
export interface Ordering {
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
    queries: terms.flatMap(({ reads }) => reads),
    read: (record) => terms.map(({ read, path }) => toSortable(read(record), path, 0)),
    signs,
    compare(a, b) {
      for (let index = 0; index < signs.length; index++) {
        const difference = compareValues(a[index], b[index], signs[index]!)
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

/** `NaN` and invalid dates have no place in an order, and count as missing. */
function toSortable(value: unknown, path: string | undefined, depth: number): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint') {
    return value
  }
  if (isMissing(value)) return null
  if (typeof value === 'number' || value instanceof Date) return Number.isNaN(+value) ? null : value
  checkDepth(depth)
  if (isList(value)) return value.map((item) => toSortable(item, path, depth + 1))
  if (isObject(value) && hasToJSON(value)) return toSortable(value.toJSON(), path, depth + 1)
  throw wrongType('text, a number, a boolean, a date or a list to sort by', value, path)
}

function compareValues(a: unknown, b: unknown, sign: number): number {
  if (a === b) return 0
  // Two numbers or two texts: nearly every comparison ends here.
  if (typeof a === typeof b && typeof a !== 'object')
    return (a as number) < (b as number) ? -sign : sign
  if (a === null || b === null) return a === null ? 1 : -1
  const difference = kindRank(a) - kindRank(b)
  if (difference !== 0) return difference * sign
  if (isList(a) && isList(b)) return compareLists(a, b) * sign
  return (a as number) < (b as number) ? -sign : (a as number) > (b as number) ? sign : 0
}

function compareLists(a: readonly unknown[], b: readonly unknown[]): number {
  for (let index = 0; index < a.length && index < b.length; index++) {
    const difference = compareValues(a[index], b[index], 1)
    if (difference !== 0) return difference
  }
  return a.length - b.length
}

function kindRank(value: unknown): number {
  if (typeof value === 'boolean') return 0
  if (typeof value === 'number' || typeof value === 'bigint') return 1
  if (value instanceof Date) return 2
  return typeof value === 'string' ? 3 : 4
}
