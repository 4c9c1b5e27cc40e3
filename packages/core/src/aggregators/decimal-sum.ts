import { isObject } from '../kind/kinds.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import { spellExact } from '../decimal/decimal.js'
import { numberOf } from '../instance/meaning.js'
import { toNumeric } from '../convert/number.js'
import { createAggregator, overNumbers, type Aggregator, type Reducer } from './aggregator.js'
import { addScaled, nearestOf, toScaled, type Scaled } from '../decimal/scaled.js'
import type { Numeric } from './types.js'

/** Also its saved form. The sum is `millionths / 1e6 + rest + infinite`. */
type Sum = [count: number, millionths: number, rest: Scaled, infinite: number]

/** No two decimals of up to 15 digits share a number, and sums below 2^53 are exact. */
const MOST_MILLIONTHS = 1e15

function addMillionths(sum: Sum, millionths: number): void {
  sum[1] += millionths
  if (Math.abs(sum[1]) < 4 * MOST_MILLIONTHS) return
  sum[2] = addScaled(sum[2], [BigInt(sum[1]), 6])
  sum[1] = 0
}

/** Amounts of money have few places, and as whole millionths they need neither text nor a bigint. */
function addNumber(sum: Sum, value: number): void {
  const millionths = Math.round(value * 1e6)
  if (millionths / 1e6 === value && Math.abs(millionths) < MOST_MILLIONTHS) {
    addMillionths(sum, millionths)
  } else if (Number.isFinite(value)) sum[2] = addScaled(sum[2], toScaled(String(value)))
  else sum[3] += value
}

const summing: Reducer<number | Scaled, Sum> = {
  create: () => [0, 0, [0n, 0], 0],
  add(sum, value) {
    sum[0]++
    if (typeof value === 'number') addNumber(sum, value)
    else sum[2] = addScaled(sum[2], value)
    return sum
  },
  merge(sum, [count, millionths, rest, infinite]) {
    sum[0] += count
    addMillionths(sum, millionths)
    sum[2] = addScaled(sum[2], rest)
    sum[3] += infinite
    return sum
  },
  result([count, millionths, rest, infinite]) {
    return count === 0 ? null : nearestOf(addScaled(rest, [BigInt(millionths), 6])) + infinite
  },
}

function asWritten(value: unknown): number | Scaled {
  const number = toNumeric(value)
  const written = isObject(value) ? numberOf(value)! : (value as string | number | bigint)
  if (typeof written === 'number') return written
  if (typeof written !== 'string') return toScaled(spellExact(written))
  return written.length <= 15 && !/e/i.test(written) ? Number(number) : toScaled(written)
}

/**
 * The number nearest the exact sum of the values as they are written, so that 0.1 and 0.2 give 0.3;
 * `null` for no values. Keeps one exact total.
 */
export function decimalSum<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric>,
): Aggregator<T, number | null> {
  return createAggregator('decimalSum', of, () => overNumbers(of, summing, asWritten))
}
