import type { Keyed } from './key-index.js'
import type { Ordering } from './order.js'

/** Below this, preparing columns costs more than it saves. Above the other, a `Map` could overflow. */
const FEWEST = 64
const MOST = 2 ** 24 - 1

/**
 * The items in order, stably. Where each term holds one kind of value, it is first turned into a
 * column of numbers: comparing then reads one array, not three objects scattered over the heap.
 */
export function sortByKeys<Item extends Keyed>(
  items: Item[],
  { compare, signs }: Ordering,
): Item[] {
  const isWorthwhile = items.length >= FEWEST && items.length <= MOST
  const columns = isWorthwhile
    ? signs.map((sign, term) =>
        toColumn(
          items.map(({ key }) => key[term]),
          sign,
        ),
      )
    : [undefined]
  if (!columns.every((column) => column !== undefined))
    return items.sort((a, b) => compare(a.key, b.key))
  const positions = Array.from(items.keys()).sort((a, b) => {
    for (let term = 0; term < columns.length; term++) {
      const column = columns[term]!
      if (column[a] !== column[b]) return column[a]! < column[b]! ? -1 : 1
    }
    return 0
  })
  return positions.map((position) => items[position]!)
}

/** Numbers that sort as the values do, with `Infinity` for `null`, if the values allow it. */
function toColumn(values: readonly unknown[], sign: number): Float64Array | undefined {
  const isAll = (test: (value: unknown) => boolean): boolean =>
    values.every((value) => value === null || test(value))
  let toNumber: (value: unknown) => number = Number
  if (isAll((value) => typeof value === 'string')) {
    const places = new Map<unknown, number>()
    for (const value of values) places.set(value, 0)
    Array.from(places.keys())
      .sort()
      .forEach((value, place) => places.set(value, place))
    toNumber = (value) => places.get(value)!
  } else if (!isAll(Number.isFinite) && !isAll((value) => value instanceof Date)) return undefined
  const column = new Float64Array(values.length)
  values.forEach(
    (value, index) => (column[index] = value === null ? Infinity : toNumber(value) * sign),
  )
  return column
}
