import { keepsDigits, toNumeric } from '../convert/number.js'
import { spellExact } from '../decimal/decimal.js'
import { ExactDecimal, isExactDecimal } from '../decimal/exact-decimal.js'
import {
  addScaled,
  nearestOf,
  spellScaled,
  toScaled,
  trimScaled,
  type Scaled,
} from '../decimal/scaled.js'
import { describe } from '../error/describe.js'
import type { Warning } from '../error/warning.js'
import { numberOf } from '../instance/meaning.js'
import { isObject } from '../kind/kinds.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import { readSelector } from '../path/selector.js'
import { createAggregator, overNumbers, type Aggregator, type Reducer } from './aggregator.js'
import type { DecimalTotal, Numeric, Present } from './types.js'

/**
 * Also its saved form. The sum is `millionths / 1e6 + rest + infinite`. `places` is the largest
 * scale of the values that were an `ExactDecimal`, if any were.
 */
export type Sum = [
  count: number,
  millionths: number,
  rest: Scaled,
  infinite: number,
  places?: number,
]

export type Addend = number | Scaled | ExactDecimal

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

function addScaledTo(sum: Sum, value: Scaled, places: number | undefined): void {
  sum[2] = addScaled(sum[2], value)
  if (places !== undefined) sum[4] = Math.max(sum[4] ?? 0, places)
}

function summing(path: string | undefined): Reducer<Addend, Sum> {
  return {
    create: () => [0, 0, [0n, 0], 0],
    add(sum, value) {
      sum[0]++
      if (typeof value === 'number') addNumber(sum, value)
      else if (Array.isArray(value)) addScaledTo(sum, value, undefined)
      else addScaledTo(sum, [value.units, value.scale], value.scale)
      return sum
    },
    merge(sum, [count, millionths, rest, infinite, places]) {
      sum[0] += count
      addMillionths(sum, millionths)
      addScaledTo(sum, rest, places)
      sum[3] += infinite
      return sum
    },
    removal: { keeps: 'decimal sum' },
    result([count, millionths, rest, infinite, places], warn) {
      if (count === 0) return null
      if (infinite !== 0) return infinite
      const total = addScaled(rest, [BigInt(millionths), 6])
      if (places !== undefined) return new ExactDecimal(...trimScaled(total, places))
      const number = nearestOf(total)
      if (!isHeld(total, number)) warn?.(roundedTotal(path))
      return number
    },
  }
}

/** A number holds any 15 digits, which spares most totals the comparison as text. */
function isHeld(total: Scaled, number: number): boolean {
  const isShort = Math.abs(Number(total[0])) < 1e15 && total[1] <= 300
  return isShort || keepsDigits(spellScaled(total), number)
}

/** It names no total, so that a run gives it once, however many groups there are. */
function roundedTotal(path: string | undefined): Warning {
  const cast =
    path === undefined
      ? 'cast the values to "decimal"'
      : `put the step {cast: {${JSON.stringify(path)}: "decimal"}}`
  const text = `a decimalSum${path === undefined ? '' : ` of ${describe(path)}`} has more digits than a number holds, and is rounded; to keep them all, ${cast} first`
  return { code: 'rounded-total', path, text }
}

function asWritten(value: unknown): Addend {
  if (isExactDecimal(value)) return value
  const number = toNumeric(value)
  const written = isObject(value) ? numberOf(value)! : (value as string | number | bigint)
  if (typeof written === 'number') return written
  if (typeof written !== 'string') return toScaled(spellExact(written))
  return written.length <= 15 && !/e/i.test(written) ? Number(number) : toScaled(written)
}

/**
 * The exact sum of the values as they are written, so that 0.1 and 0.2 give 0.3; `null` for no
 * values. It is an `ExactDecimal` if one of the values is, and otherwise the nearest number, with a
 * warning if that is not exact. Keeps one exact total.
 */
export function decimalSum<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric>,
): Aggregator<T, DecimalTotal<Present<T, S>, number> | null> {
  return createAggregator('decimalSum', of, () =>
    overNumbers(of, summing(readSelector('of', of).path), asWritten),
  )
}
