import type { CheckSelector, Selector } from '../path/check-types.js'
import { toNarrowNumeric } from '../convert/number.js'
import { createAggregator, overNumbers, type Aggregator, type Reducer } from './aggregator.js'
import {
  addLongPair,
  addPair,
  COMOMENT_WIDTH,
  covarianceOf,
  createComoment,
  loadComoment,
  mergeComoments,
  saveComoment,
  type Comoment,
} from './comoment.js'
import type { Numeric } from './types.js'

function spread(finish: (variance: number) => number): Reducer<number | bigint, Comoment> {
  return {
    create: createComoment,
    add(state, value) {
      addLongPair(state, value, value)
      return state
    },
    merge: mergeComoments,
    result(state) {
      const covariance = covarianceOf(state)
      return covariance === null ? null : finish(Math.max(0, covariance))
    },
    save: saveComoment,
    load: loadComoment,
    removal: { keeps: 'squares', finish },
    packing: {
      width: COMOMENT_WIDTH,
      add: (numbers, at, value) => addPair(numbers, at, value, value),
      unpack: (numbers, at) => numbers.slice(at, at + COMOMENT_WIDTH),
    },
  }
}

/** The sample variance (divided by n − 1); `null` for fewer than two values. */
export function variance<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric>,
): Aggregator<T, number | null> {
  return createAggregator('variance', of, () => overNumbers(of, spread(Number), toNarrowNumeric))
}

/** The sample standard deviation; `null` for fewer than two values. */
export function stddev<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric>,
): Aggregator<T, number | null> {
  return createAggregator('stddev', of, () => overNumbers(of, spread(Math.sqrt), toNarrowNumeric))
}
