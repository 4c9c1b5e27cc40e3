import type { CheckSelector, Selector } from '../path/check-types.js'
import { toFloat } from '../value/number.js'
import { createAggregator, overNumbers, type Aggregator, type Reducer } from './aggregator.js'
import { Comoment } from './comoment.js'
import type { Numeric } from './types.js'

function spread(finish: (variance: number) => number): Reducer<number, Comoment> {
  return {
    create: () => new Comoment(),
    add: (state, value) => state.add(value, value),
    merge: (earlier, later) => earlier.merge(later),
    result: ({ covariance }) => (covariance === null ? null : finish(Math.max(0, covariance))),
    save: (state) => state.save(),
    load: (saved) => Comoment.load(saved),
  }
}

/** The sample variance (divided by n − 1); `null` for fewer than two values. */
export function variance<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric>,
): Aggregator<T, number | null> {
  return createAggregator('variance', of, () => overNumbers(of, spread(Number), toFloat))
}

/** The sample standard deviation; `null` for fewer than two values. */
export function stddev<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric>,
): Aggregator<T, number | null> {
  return createAggregator('stddev', of, () => overNumbers(of, spread(Math.sqrt), toFloat))
}
