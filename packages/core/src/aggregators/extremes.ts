import { describe, wrongType } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { isList, isMissing } from '../kind/kinds.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import { compareValues, sortableOf } from '../key/compare-values.js'
import { parseInstant } from '../instance/meaning.js'
import { parseNumeric } from '../convert/number.js'
import { toTime } from '../time/time.js'
import { createAggregator, overNumbers, type Aggregator, type Reducer } from './aggregator.js'
import type { Extreme, Numeric, Present } from './types.js'

/** A number, a bigint, ISO text, a date, or an instance that has an order. */
export type Comparable = number | bigint | string | object

function toComparable(value: unknown): Comparable {
  if (typeof value === 'string') {
    const number = parseNumeric(value)
    if (number !== undefined) return number
    if (toTime(value) !== undefined) return value
  } else if (typeof value !== 'boolean' && !isList(value) && !isMissing(sortableOf(value))) {
    return value as Comparable
  }
  throw wrongType('a number, a date or an ISO time', value)
}

/** Beside a date, a number is epoch milliseconds. */
function roughly(value: Comparable): number | bigint | undefined {
  if (typeof value === 'number' || typeof value === 'bigint') return value
  return typeof value === 'string' || value instanceof Date ? toTime(value) : undefined
}

function exactly(value: Comparable): unknown {
  return typeof value === 'string' ? parseInstant(value) : sortableOf(value)
}

/** `sign` is 1 to keep the greatest, and -1 to keep the least. Of equal values, the first stays. */
export function beats(value: Comparable, kept: Comparable, sign: number): boolean {
  const a = roughly(value)
  const b = roughly(kept)
  if (a !== undefined && b !== undefined) {
    // ISO text may differ in digits that are finer than a millisecond.
    const isSettled =
      a !== b || value === kept || typeof value === 'number' || typeof kept === 'number'
    if (isSettled) return sign > 0 ? a > b : a < b
  }
  return compareValues(exactly(value), exactly(kept)) * sign > 0
}

/** ISO text and a number, which were both among the values. Neither can be said to be the greater. */
type Mixed = readonly [text: string, number: number | bigint]

type Kept = Comparable | Mixed | null

function keeping(sign: 1 | -1): Reducer<Comparable, Kept> {
  function add(kept: Kept, value: Kept): Kept {
    if (value === null || isList(kept)) return kept
    if (kept === null || isList(value)) return value
    return mixOf(kept, value) ?? mixOf(value, kept) ?? (beats(value, kept, sign) ? value : kept)
  }
  return {
    create: () => null,
    add,
    merge: add,
    removal: { keeps: 'extreme', sign },
    result(kept) {
      if (!isList(kept)) return kept
      const reason = `the values are both times and numbers, such as ${describe(kept[0])} and ${describe(kept[1])}, and so have no ${sign > 0 ? 'max' : 'min'}; cast them to one kind first`
      throw new KeyfoldError('wrong-type', reason)
    },
    // Whether there is a value, and the value.
    packing: {
      width: 2,
      add(numbers, at, value) {
        if (numbers[at] === 0 || value * sign > numbers[at + 1]! * sign) numbers[at + 1] = value
        numbers[at] = 1
      },
      unpack: (numbers, at) => (numbers[at] === 0 ? null : numbers[at + 1]!),
    },
  }
}

function mixOf(text: Comparable, number: Comparable): Mixed | undefined {
  const isNumber = typeof number === 'number' || typeof number === 'bigint'
  return typeof text === 'string' && isNumber ? [text, number] : undefined
}

/** The smallest number or earliest time, which may be ISO text; `null` for no values. */
export function min<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric | Date>,
): Aggregator<T, Extreme<Present<T, S>> | null> {
  return createAggregator('min', of, () => overNumbers(of, keeping(-1), toComparable))
}

/** The largest number or latest time, which may be ISO text; `null` for no values. */
export function max<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric | Date>,
): Aggregator<T, Extreme<Present<T, S>> | null> {
  return createAggregator('max', of, () => overNumbers(of, keeping(1), toComparable))
}
