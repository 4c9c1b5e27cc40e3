import type { Key } from '../key/key-index.js'
import type { Ordering } from '../key/order.js'

/**
 * Where a row would stand among its link's rows, if the step were run over the present input. An input
 * row's place is a number that it keeps until it is deleted. All others are derived from those, so a
 * row can come or go without the rest being numbered anew.
 */
export type Place = number | Derived

/** It sorts by `first`, then by the sort key if it has one, and then by `second`. */
interface Derived {
  /** The position of the link that made it. */
  readonly level: number
  readonly first: Place
  readonly ordering: Ordering | undefined
  readonly sortKey: Key | undefined
  readonly second: Place
}

export interface Placed {
  readonly place: Place
}

export function derivePlace(
  level: number,
  first: Place,
  second: Place,
  ordering?: Ordering,
  sortKey?: Key,
): Place {
  return { level, first, ordering, sortKey, second }
}

export function comparePlaces(a: Place, b: Place): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b
  if (a === b) return 0
  // Of the rows that one record turns into, the first keeps its place, and the others follow that.
  const gap = levelOf(a) - levelOf(b)
  const [one, other] = [a as Derived, b as Derived]
  if (gap > 0) return comparePlaces(one.first, b) || 1
  if (gap < 0) return comparePlaces(a, other.first) || -1
  return (
    comparePlaces(one.first, other.first) ||
    one.ordering?.compare(one.sortKey!, other.sortKey!) ||
    comparePlaces(one.second, other.second)
  )
}

export function byPlace(a: Placed, b: Placed): number {
  return comparePlaces(a.place, b.place)
}

function levelOf(place: Place): number {
  return typeof place === 'number' ? -1 : place.level
}
