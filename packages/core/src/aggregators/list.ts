import type { CheckSelector, Selector } from '../path/check-types.js'
import {
  createAggregator,
  overValues,
  readOptionalSelector,
  type Aggregator,
  type Reducer,
} from './aggregator.js'
import type { Present } from './types.js'

/** Keeps every value, in order, and makes the result from the whole list. */
export function collecting<Value>(result: (values: Value[]) => unknown): Reducer<Value, Value[]> {
  return {
    create: () => [],
    add(values, value) {
      // A first push would reserve room for seventeen, and most groups of a large table stay small.
      if (values.length === 0) return [value]
      values.push(value)
      return values
    },
    merge(earlier, later) {
      for (const value of later) earlier.push(value)
      return earlier
    },
    result,
  }
}

/** The bytes of a list whose items are shared with other lists. */
export function sizeOfList(list: unknown): number {
  return 8 * (list as unknown[]).length
}

/** The values, or the records, in order. Keeps them all. */
export function list<T, const S extends Selector<T> = Selector<T>>(
  of?: S & CheckSelector<T, S>,
): Aggregator<T, Present<T, S>[]> {
  const reducer = { ...collecting((values) => values.slice()), sizeOfResult: sizeOfList }
  return createAggregator('list', of, () => overValues(readOptionalSelector(of), reducer))
}
