import type { CheckSelector, Selector } from '../path/check-types.js'
import { toNumeric } from '../value/number.js'
import { createAggregator, overNumbers, type Aggregator, type Reducer } from './aggregator.js'
import type { Extreme, Numeric, Present } from './types.js'

type Comparable = number | bigint | Date
type State = Comparable | null

function toComparable(value: unknown): Comparable {
  return value instanceof Date && !Number.isNaN(value.getTime()) ? value : toNumeric(value)
}

function keeping(add: (kept: State, value: Comparable) => State): Reducer<Comparable, State> {
  return {
    create: () => null,
    add,
    merge: (earlier, later) => (later === null ? earlier : add(earlier, later)),
    result: (kept) => kept,
  }
}

/** The smallest number or earliest date; `null` for no values. */
export function min<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric | Date>,
): Aggregator<T, Extreme<Present<T, S>> | null> {
  const reducer = keeping((least, value) => (least === null || value < least ? value : least))
  return createAggregator('min', of, () => overNumbers(of, reducer, toComparable))
}

/** The largest number or latest date; `null` for no values. */
export function max<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric | Date>,
): Aggregator<T, Extreme<Present<T, S>> | null> {
  const reducer = keeping((most, value) => (most === null || value > most ? value : most))
  return createAggregator('max', of, () => overNumbers(of, reducer, toComparable))
}
