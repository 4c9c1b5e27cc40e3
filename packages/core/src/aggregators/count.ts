import type { CheckSelector, Selector } from '../path/check-types.js'
import { readSelector } from '../path/selector.js'
import { createAggregator, overValues, type Aggregator, type Reducer } from './aggregator.js'

const counter: Reducer<unknown, number> = {
  create: () => 0,
  add: (total) => total + 1,
  merge: (earlier, later) => earlier + later,
  result: (total) => total,
  removal: { keeps: 'count' },
  packing: {
    width: 1,
    add: (numbers, at) => void numbers[at]!++,
    unpack: (numbers, at) => numbers[at]!,
  },
}

/** How many records there are or, with a selector, how many have a value there. */
export function count<T, const S extends Selector<T> = Selector<T>>(
  of?: S & CheckSelector<T, S>,
): Aggregator<T, number> {
  return createAggregator('count', of, () =>
    of === undefined
      ? { reads: [], select: () => 1, accept: (one) => one, takesNumbers: true, reducer: counter }
      : overValues(readSelector('of', of), counter, () => 1),
  )
}
