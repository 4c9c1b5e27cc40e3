import { expected, readOptions } from '../option/check.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import { TreeList } from '../collection/tree-list.js'
import { toNarrowNumeric } from '../convert/number.js'
import {
  createAggregator,
  overNumbers,
  type Aggregator,
  type Reducer,
  type Reduction,
} from './aggregator.js'
import { quotientOf, toScaled } from '../decimal/scaled.js'
import { collecting } from './list.js'
import { insertSorted, isBelow } from './sorted-numbers.js'
import type { Middle, Numeric, Present } from './types.js'

type Value = number | bigint

/** The value at `p` among these, interpolated linearly. */
export function quantileOf(values: readonly number[], p: number): number | null {
  if (values.length === 0) return null
  const sorted = new Float64Array(values).sort()
  const position = (sorted.length - 1) * p
  return interpolate(sorted[Math.floor(position)]!, sorted[Math.ceil(position)]!, position % 1)
}

/** The number that lies `share` of the way from `below` to `above`. */
export function interpolate(below: number, above: number, share: number): number {
  if (below === above) return below
  // The first form is the more accurate; the second survives a gap that overflows.
  return Number.isFinite(above - below)
    ? below + (above - below) * share
    : below * (1 - share) + above * share
}

/** The same among sorted values. Past 2^53 the nearest whole number is closer than any `number` would be. */
export function quantileOfSorted(
  sorted: Pick<TreeList<Value>, 'length' | 'at'>,
  p: number,
): Value | null {
  if (sorted.length === 0) return null
  const position = (sorted.length - 1) * p
  const below = sorted.at(Math.floor(position))!
  const above = sorted.at(Math.ceil(position))!
  const rough = interpolate(Number(below), Number(above), position % 1)
  if (
    !isWhole(below) ||
    !isWhole(above) ||
    (typeof below === 'number' && typeof above === 'number')
  )
    return rough
  const [share, scale] = toScaled(String(position % 1))
  const one = 10n ** BigInt(scale)
  return quotientOf(BigInt(below) * (one - share) + BigInt(above) * share, one)
}

function isWhole(value: Value): boolean {
  return typeof value === 'bigint' || Number.isInteger(value)
}

function compare(a: Value, b: Value): number {
  return isBelow(a, b) ? -1 : Number(isBelow(b, a))
}

function atQuantile(of: unknown, p: number): Reduction {
  const plain = collecting<Value>((values) =>
    values.every((value) => typeof value === 'number')
      ? quantileOf(values, p)
      : quantileOfSorted(values.slice().sort(compare), p),
  )
  const running = sortingAsTheyCome(p)
  return overNumbers(
    of,
    { ...plain, running, sliding: { keeps: 'sorted values', p } },
    toNarrowNumeric,
  )
}

interface Running {
  /** In the order of their arrival, which is how they are saved. */
  values: Value[]
  readonly sorted: TreeList<Value>
}

/** Saves sorting all the values again for each result. */
function sortingAsTheyCome(p: number): Reducer<Value, Running> {
  const create = (): Running => ({ values: [], sorted: new TreeList() })
  function add(state: Running, value: Value): Running {
    // A first push would reserve room for seventeen, and most groups of a large table stay small.
    if (state.values.length === 0) state.values = [value]
    else state.values.push(value)
    insertSorted(state.sorted, value)
    return state
  }
  return {
    create,
    add,
    merge: (earlier, later) => later.values.reduce(add, earlier),
    result: ({ sorted }) => quantileOfSorted(sorted, p),
    save: ({ values }) => values,
    load: (saved) => (saved as Value[]).reduce(add, create()),
  }
}

export function readQuantileOptions(options: unknown): { of: unknown; p: number } {
  const { of, p } = readOptions(options, ['of', 'p'])
  if (typeof p !== 'number' || !(p >= 0 && p <= 1)) throw expected('p', 'a number from 0 to 1', p)
  return { of, p }
}

/** The value at `p` (0 to 1), interpolated linearly; `null` for none. Exact, so it keeps all. */
export function quantile<T, const S extends Selector<T>>(options: {
  readonly of: S & CheckSelector<T, S, Numeric>
  readonly p: number
}): Aggregator<T, Middle<Present<T, S>> | null> {
  return createAggregator('quantile', options, () => {
    const { of, p } = readQuantileOptions(options)
    return atQuantile(of, p)
  })
}

/** The middle value, or the mean of the middle two; `null` for none. Exact, so it keeps all. */
export function median<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric>,
): Aggregator<T, Middle<Present<T, S>> | null> {
  return createAggregator('median', of, () => atQuantile(of, 0.5))
}
