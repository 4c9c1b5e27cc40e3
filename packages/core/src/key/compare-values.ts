import { wrongType } from '../error/describe.js'
import { hasToJSON, isList, isMissing, isObject } from '../kind/kinds.js'
import { taughtTypeOf } from '../instance/classes.js'
import { compareExact, type Exact } from '../decimal/decimal.js'
import { checkDepth } from '../record/depth.js'
import { instantOfDate, meaningOf, type FineInstant, type Instant } from '../instance/meaning.js'

/** In the order in which values of different kinds sort. */
const KINDS = ['booleans', 'numbers', 'dates', 'text', 'lists', 'bytes'] as const

/**
 * The value as {@link compareValues} takes it, which is data that can be saved. `NaN` and invalid
 * dates have no place in an order, and count as missing. Rejects a value that has no order.
 */
export function toSortable(value: unknown, path?: string): unknown {
  const sortable = sortableOf(value)
  if (sortable !== undefined) return sortable
  const culprit = isList(value) ? value.find((item) => sortableOf(item) === undefined) : value
  throw wrongType('text, a number, a boolean, a date or a list to sort by', culprit, path)
}

/** Like {@link toSortable}, but gives `undefined` for a value that has no order. */
export function sortableOf(value: unknown, depth = 0): unknown {
  if (typeof value === 'string' || typeof value === 'boolean' || typeof value === 'bigint') {
    return value
  }
  if (isMissing(value)) return null
  if (typeof value === 'number') return Number.isNaN(value) ? null : value
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? null : instantOfDate(value)
  checkDepth(depth)
  if (!isList(value)) return isObject(value) ? sortableInstance(value, depth + 1) : undefined
  const items = value.map((item) => sortableOf(item, depth + 1))
  return items.includes(undefined) ? undefined : items
}

function sortableInstance(value: object, depth: number): unknown {
  const type = taughtTypeOf(value)
  if (type?.order !== undefined) return sortableOf(type.order(value), depth)
  const meaning = meaningOf(value) ?? magnitudeOf(value)
  if (typeof meaning === 'number' || meaning instanceof Date) return sortableOf(meaning)
  return meaning ?? (hasToJSON(value) ? sortableOf(value.toJSON(), depth) : undefined)
}

/** The size of a duration or the like, whose JSON would put `PT10H` before `PT2H`. */
function magnitudeOf(value: object): number | undefined {
  const tag = Object.prototype.toString.call(value)
  if (tag === '[object Temporal.Duration]') {
    return (value as { total(unit: string): number }).total('milliseconds')
  }
  // Temporal's other classes throw from `valueOf`, and their text sorts rightly.
  const primitive = tag === '[object Object]' && 'valueOf' in value ? primitiveOf(value) : undefined
  return typeof primitive === 'number' ? primitive : undefined
}

function primitiveOf(value: object): unknown {
  try {
    return value.valueOf()
  } catch {
    return undefined // Some classes throw here on purpose, to keep `<` from being used on them.
  }
}

/** Compares two sortable values. `sign` is 1 to ascend and -1 to descend; `null` is last both ways. */
export function compareValues(a: unknown, b: unknown, sign = 1): number {
  if (a === b) return 0
  // Two numbers or two texts: nearly every comparison ends here.
  if (typeof a === typeof b && typeof a !== 'object')
    return (a as number) < (b as number) ? -sign : sign
  if (a === null || b === null) return a === null ? 1 : -1
  return compareOthers(a, b) * sign || 0
}

function compareOthers(a: unknown, b: unknown): number {
  if (a instanceof Date && b instanceof Date) return a.getTime() - b.getTime()
  const kind = sortableKind(a)
  const otherKind = sortableKind(b)
  if (kind !== otherKind) return KINDS.indexOf(kind) - KINDS.indexOf(otherKind)
  if (kind === 'numbers') return compareExact(a as Exact, b as Exact)
  if (kind !== 'dates') return compareItems(a as ArrayLike<unknown>, b as ArrayLike<unknown>)
  const [first, second] = [finely(a as Instant), finely(b as Instant)]
  return first.time - second.time || compareValues(first.finer, second.finer)
}

function finely(instant: Instant): FineInstant {
  return instant instanceof Date ? { time: instant.getTime(), finer: '' } : instant
}

function compareItems(a: ArrayLike<unknown>, b: ArrayLike<unknown>): number {
  for (let index = 0; index < a.length && index < b.length; index++) {
    const difference = compareValues(a[index], b[index])
    if (difference !== 0) return difference
  }
  return a.length - b.length
}

/** The kind of a sortable value that is not `null`. */
export function sortableKind(value: unknown): (typeof KINDS)[number] {
  if (typeof value === 'string') return 'text'
  if (!isObject(value)) return typeof value === 'boolean' ? 'booleans' : 'numbers'
  if (isList(value)) return 'lists'
  if (value instanceof Uint8Array) return 'bytes'
  return 'decimal' in value ? 'numbers' : 'dates'
}
