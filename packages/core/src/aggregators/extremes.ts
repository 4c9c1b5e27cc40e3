import type { CheckSelector, Selector } from '../path/check-types.js'
import { toNumeric } from '../value/number.js'
import { createAggregator, overNumbers, type Aggregator, type Reducer } from './aggregator.js'
import type { Extreme, Numeric, Present } from './types.js'

type Comparable = number | bigint | Date
type State = Comparable | null

function toComparable(value: unknown): Comparable {
  return value instanceof Date && !Number.isNaN(value.getTime()) ? value : toNumeric(value)
}

function keeping(
  beats: (value: Comparable, kept: Comparable) => boolean,
): Reducer<Comparable, State> {
  const add = (kept: State, value: State): State =>
    value !== null && (kept === null || beats(value, kept)) ? value : kept
  return {
    create: () => null,
    add,
    merge: add,
    result: (kept) => kept,
    // Whether there is a value, and the value.
    packing: {
      width: 2,
      add(numbers, at, value) {
        if (numbers[at] === 0 || beats(value, numbers[at + 1]!)) numbers[at + 1] = value
        numbers[at] = 1
      },
      unpack: (numbers, at) => (numbers[at] === 0 ? null : numbers[at + 1]!),
    },
  }
}

/** The smallest number or earliest date; `null` for no values. */
export function min<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric | Date>,
): Aggregator<T, Extreme<Present<T, S>> | null> {
  const reducer = keeping((value, least) => value < least)
  return createAggregator('min', of, () => overNumbers(of, reducer, toComparable))
}

/** The largest number or latest date; `null` for no values. */
export function max<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric | Date>,
): Aggregator<T, Extreme<Present<T, S>> | null> {
  const reducer = keeping((value, most) => value > most)
  return createAggregator('max', of, () => overNumbers(of, reducer, toComparable))
}
