import type { CheckSelector, Selector } from '../path/check-types.js'
import { narrowBigint, toNumeric } from '../value/number.js'
import { createAggregator, overNumbers, type Aggregator, type Reducer } from './aggregator.js'
import type { Numeric, Present, Total } from './types.js'
import { Wide } from './wide.js'

/** A compensated sum. Bigints are added apart, and exactly. */
class Sum extends Wide {
  count = 0
  bigints: bigint | undefined = undefined
}

type SavedSum = [count: number, high: number, low: number, bigints?: bigint]

const summing: Omit<Reducer<number | bigint, Sum>, 'result'> = {
  create: () => new Sum(),
  add(sum, value) {
    sum.count++
    if (typeof value === 'number') return sum.add(value)
    sum.bigints = (sum.bigints ?? 0n) + value
    return sum
  },
  merge(earlier, later) {
    earlier.count += later.count
    if (later.bigints !== undefined) earlier.bigints = (earlier.bigints ?? 0n) + later.bigints
    return earlier.addWide(later)
  },
  save: ({ count, high, low, bigints }): SavedSum =>
    bigints === undefined ? [count, high, low] : [count, high, low, bigints],
  load(saved) {
    const sum = new Sum()
    ;[sum.count, sum.high, sum.low, sum.bigints] = saved as SavedSum
    return sum
  },
}

function totalOf(sum: Sum): number | bigint | null {
  const { count, high, low, bigints } = sum
  if (bigints === undefined) return count === 0 ? null : sum.value
  const isWhole = Number.isInteger(high) && Number.isInteger(low)
  return isWhole ? narrowBigint(bigints + BigInt(high) + BigInt(low)) : Number(bigints) + sum.value
}

function meanOf(sum: Sum): number | null {
  return sum.count === 0 ? null : Number(totalOf(sum)) / sum.count
}

/**
 * The sum, compensated for rounding; `null` for no values. A sum with bigints in it is exact, and
 * is a bigint if no number can hold it.
 */
export function sum<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric>,
): Aggregator<T, Total<Present<T, S>> | null> {
  return createAggregator('sum', of, () =>
    overNumbers(of, { ...summing, result: totalOf }, toNumeric),
  )
}

/** The arithmetic mean; `null` for no values. */
export function mean<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric>,
): Aggregator<T, number | null> {
  return createAggregator('mean', of, () =>
    overNumbers(of, { ...summing, result: meanOf }, toNumeric),
  )
}
