import { expected, readOptions } from '../option/check.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import { toFloat } from '../value/number.js'
import { createAggregator, overNumbers, type Aggregator, type Reduction } from './aggregator.js'
import { collecting } from './list.js'
import type { Numeric } from './types.js'

function quantileOf(values: readonly number[], p: number): number | null {
  if (values.length === 0) return null
  const sorted = new Float64Array(values).sort()
  const position = (sorted.length - 1) * p
  const below = sorted[Math.floor(position)]!
  const above = sorted[Math.ceil(position)]!
  const share = position - Math.floor(position)
  if (below === above) return below
  // The first form is the more accurate; the second survives a gap that overflows.
  return Number.isFinite(above - below)
    ? below + (above - below) * share
    : below * (1 - share) + above * share
}

function atQuantile(of: unknown, p: number): Reduction {
  return overNumbers(
    of,
    collecting<number>((values) => quantileOf(values, p)),
    toFloat,
  )
}

/** The value at `p` (0 to 1), interpolated linearly; `null` for none. Exact, so it keeps all. */
export function quantile<T, const S extends Selector<T>>(options: {
  readonly of: S & CheckSelector<T, S, Numeric>
  readonly p: number
}): Aggregator<T, number | null> {
  return createAggregator('quantile', options, () => {
    const { of, p } = readOptions(options, ['of', 'p'])
    if (typeof p !== 'number' || !(p >= 0 && p <= 1)) throw expected('p', 'a number from 0 to 1', p)
    return atQuantile(of, p)
  })
}

/** The middle value, or the mean of the middle two; `null` for none. Exact, so it keeps all. */
export function median<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S, Numeric>,
): Aggregator<T, number | null> {
  return createAggregator('median', of, () => atQuantile(of, 0.5))
}
