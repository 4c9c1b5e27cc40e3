import type { CheckSelector, Selector } from '../path/check-types.js'
import { narrowBigint, toNumeric } from '../value/number.js'
import { createAggregator, overNumbers, type Aggregator, type Reducer } from './aggregator.js'
import type { Numeric, Present, Total } from './types.js'
import { addAt, nearest, sumError } from './wide.js'

/** A compensated sum, which is also its saved form. Bigints are added apart, and exactly. */
type Sum = [count: number, high: number, low: number, bigints?: bigint]

function merge(sum: Sum, [count, high, low, bigints]: Sum): Sum {
  sum[0] += count
  addToSum(sum, high, low)
  if (bigints !== undefined) sum[3] = (sum[3] ?? 0n) + bigints
  return sum
}

/** As `addAt` does for the packed form. */
function addToSum(sum: Sum, high: number, low: number): void {
  const total = sum[1] + high
  sum[2] += sumError(sum[1], high, total) + low
  sum[1] = total
}

const summing: Omit<Reducer<number | bigint, Sum>, 'result'> = {
  create: () => [0, 0, 0],
  add(sum, value) {
    if (typeof value === 'bigint') return merge(sum, [1, 0, 0, value])
    sum[0]++
    addToSum(sum, value, 0)
    return sum
  },
  merge,
  packing: {
    width: 3,
    add(numbers, at, value) {
      numbers[at]!++
      addAt(numbers, at + 1, value, 0)
    },
    unpack: (numbers, at) => [numbers[at]!, numbers[at + 1]!, numbers[at + 2]!],
  },
}

function totalOf([count, high, low, bigints]: Sum): number | bigint | null {
  if (bigints === undefined) return count === 0 ? null : nearest([high, low])
  const isWhole = Number.isInteger(high) && Number.isInteger(low)
  return isWhole
    ? narrowBigint(bigints + BigInt(high) + BigInt(low))
    : Number(bigints) + nearest([high, low])
}

function meanOf(sum: Sum): number | null {
  const [count] = sum
  return count === 0 ? null : Number(totalOf(sum)) / count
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
