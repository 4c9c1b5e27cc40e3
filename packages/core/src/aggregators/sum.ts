import { ExactDecimal, isExactDecimal } from '../decimal/exact-decimal.js'
import { isObject } from '../kind/kinds.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import { spellExact } from '../decimal/decimal.js'
import { numberOf, type Marks } from '../instance/meaning.js'
import { narrowBigint, toNumeric } from '../convert/number.js'
import { createAggregator, overNumbers, type Aggregator, type Reducer } from './aggregator.js'
import {
  addScaled,
  nearestOf,
  quotientOf,
  toScaled,
  trimScaled,
  unitsAt,
  type Scaled,
} from '../decimal/scaled.js'
import type { DecimalTotal, Middle, Numeric, Present, Total } from './types.js'
import { addAt, nearest, sumError } from './wide.js'

/**
 * A compensated sum, which is also its saved form. Bigints and decimals are added apart, and exactly.
 * `places` is the largest scale of the values that were an `ExactDecimal`, if any were.
 */
export type Sum = [
  count: number,
  high: number,
  low: number,
  bigints?: bigint,
  decimals?: Scaled,
  places?: number,
]

export type Addend = number | bigint | Scaled | ExactDecimal

function merge(sum: Sum, [count, high, low, bigints, decimals, places]: Sum): Sum {
  sum[0] += count
  addToSum(sum, high, low)
  if (bigints !== undefined) sum[3] = (sum[3] ?? 0n) + bigints
  if (decimals !== undefined) sum[4] = addScaled(sum[4] ?? [0n, 0], decimals)
  if (places !== undefined) sum[5] = Math.max(sum[5] ?? 0, places)
  return sum
}

/** As `addAt` does for the packed form. */
function addToSum(sum: Sum, high: number, low: number): void {
  const total = sum[1] + high
  sum[2] += sumError(sum[1], high, total) + low
  sum[1] = total
}

const summing: Omit<Reducer<Addend, Sum>, 'result'> = {
  create: () => [0, 0, 0],
  add(sum, value) {
    if (typeof value === 'bigint') return merge(sum, [1, 0, 0, value])
    if (typeof value === 'object') {
      if (Array.isArray(value)) return merge(sum, [1, 0, 0, 0n, value])
      return merge(sum, [1, 0, 0, 0n, [value.units, value.scale], value.scale])
    }
    sum[0]++
    addToSum(sum, value, 0)
    return sum
  },
  merge,
  removal: { keeps: 'sum' },
  packing: {
    width: 3,
    add(numbers, at, value) {
      numbers[at]!++
      addAt(numbers, at + 1, value, 0)
    },
    unpack: (numbers, at) => [numbers[at]!, numbers[at + 1]!, numbers[at + 2]!],
  },
}

/** A library's decimal is exact, and stays so. */
function toAddend(value: unknown): Addend {
  if (isExactDecimal(value)) return value
  const number = toNumeric(value)
  const isExact = isObject(value) && (value as Marks)._bsontype !== 'Double'
  if (!isExact || number === Infinity || number === -Infinity) return number
  return toScaled(spellExact(numberOf(value)!))
}

function totalOf([count, high, low, bigints, decimals]: Sum): number | bigint | null {
  if (bigints === undefined) return count === 0 ? null : nearest([high, low])
  const exact = addScaled([bigints, 0], decimals ?? [0n, 0])
  const whole = unitsAt(exact, 0)
  return whole !== undefined && Number.isInteger(high) && Number.isInteger(low)
    ? narrowBigint(whole + BigInt(high) + BigInt(low))
    : nearestOf(exact) + nearest([high, low])
}

/** The numbers among the values are added in floating point, and their sum counts as it is written. */
function resultOf(sum: Sum): number | bigint | ExactDecimal | null {
  const [, high, low, bigints, decimals, places] = sum
  if (places === undefined || !Number.isFinite(high)) return totalOf(sum)
  const exact = addScaled([bigints!, 0], decimals!)
  const total = addScaled(exact, toScaled(String(nearest([high, low]))))
  return new ExactDecimal(...trimScaled(total, places))
}

function meanOf(sum: Sum): number | bigint | null {
  const [count, high, low, bigints = 0n, decimals] = sum
  if (count === 0) return null
  const total = totalOf(sum)!
  if (typeof total === 'bigint') return quotientOf(total, BigInt(count))
  if (decimals === undefined || high !== 0 || low !== 0) return total / count
  const [units, scale] = addScaled([bigints, 0], decimals)
  return quotientOf(units, BigInt(count) * 10n ** BigInt(scale))
}

/**
 * The sum, compensated for rounding; `null` for no values. Bigints and a library's decimals are
 * added exactly, and a whole sum that no number can hold is a bigint. If one of the values is an
 * `ExactDecimal`, so is the sum.
 */
export function sum<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric>,
): Aggregator<T, DecimalTotal<Present<T, S>, Total<Present<T, S>>> | null> {
  return createAggregator('sum', of, () =>
    overNumbers(of, { ...summing, result: resultOf }, toAddend),
  )
}

/** The arithmetic mean; `null` for no values. Of long integers, it is the nearest bigint. */
export function mean<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric>,
): Aggregator<T, Middle<Present<T, S>> | null> {
  return createAggregator('mean', of, () =>
    overNumbers(of, { ...summing, result: meanOf }, toAddend),
  )
}
