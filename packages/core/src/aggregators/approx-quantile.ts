import type { CheckSelector, Selector } from '../path/check-types.js'
import { toFloat } from '../convert/number.js'
import { createAggregator, overNumbers, type Aggregator, type Reducer } from './aggregator.js'
import { interpolate, quantileOf, readQuantileOptions } from './quantile.js'
import type { Numeric } from './types.js'

/**
 * A DDSketch. Values are counted in buckets whose bounds grow by a fixed ratio, so one value in the
 * middle of a bucket is within `ACCURACY` of all in it. Saved sketches depend on these numbers.
 */
const ACCURACY = 0.0099
const LOG_RATIO = /* @__PURE__ */ Math.log(1.0099 / 0.9901)

/** Lifts the number of every positive value's bucket above zero. A negative value's is its mirror. */
const BIAS = 40_000

/** Up to here the values themselves are kept, which is smaller, and exact. */
const MOST_VALUES = 64

interface Buckets {
  readonly counts: Map<number, number>
  count: number
  least: number
  greatest: number
}

/** Values or buckets, by how many values there are alone: never by how they arrived. */
type Sketch = number[] | Buckets

function bucketOf(value: number): number {
  if (value === 0) return 0
  return Math.sign(value) * (Math.ceil(Math.log(Math.abs(value)) / LOG_RATIO) + BIAS)
}

function middleOf(bucket: number): number {
  if (bucket === 0) return 0
  const logarithm = (Math.abs(bucket) - BIAS) * LOG_RATIO + Math.log(1 - ACCURACY)
  const size = Number.isFinite(bucket) ? Math.min(Math.exp(logarithm), Number.MAX_VALUE) : Infinity
  return Math.sign(bucket) * size
}

function add(sketch: Sketch, value: number): Sketch {
  if (!Array.isArray(sketch)) return addToBuckets(sketch, value)
  // A first push would reserve room for seventeen, and most groups of a large table stay small.
  if (sketch.length === 0) return [value]
  return sketch.push(value) > MOST_VALUES ? toBuckets(sketch) : sketch
}

function toBuckets(values: readonly number[]): Buckets {
  const empty = {
    counts: new Map<number, number>(),
    count: 0,
    least: Infinity,
    greatest: -Infinity,
  }
  return values.reduce(addToBuckets, empty)
}

function addToBuckets(buckets: Buckets, value: number): Buckets {
  countIn(buckets, bucketOf(value), 1)
  buckets.least = Math.min(buckets.least, value)
  buckets.greatest = Math.max(buckets.greatest, value)
  return buckets
}

function countIn(buckets: Buckets, bucket: number, count: number): void {
  buckets.counts.set(bucket, (buckets.counts.get(bucket) ?? 0) + count)
  buckets.count += count
}

function merge(earlier: Sketch, later: Sketch): Sketch {
  if (Array.isArray(later)) return later.reduce(add, earlier)
  const buckets = Array.isArray(earlier) ? toBuckets(earlier) : earlier
  for (const [bucket, count] of later.counts) countIn(buckets, bucket, count)
  buckets.least = Math.min(buckets.least, later.least)
  buckets.greatest = Math.max(buckets.greatest, later.greatest)
  return buckets
}

/** Interpolates between two neighbours as `quantile` does, so that it estimates the same thing. */
function estimate({ counts, count, least, greatest }: Buckets, p: number): number {
  const sorted = Float64Array.from(counts.keys()).sort()

  function valueAt(rank: number): number {
    if (rank === 0) return least
    let passed = 0
    for (const bucket of rank < count - 1 ? sorted : []) {
      passed += counts.get(bucket)!
      if (passed > rank) return Math.max(least, Math.min(greatest, middleOf(bucket)))
    }
    return greatest
  }

  const position = (count - 1) * p
  return interpolate(valueAt(Math.floor(position)), valueAt(Math.ceil(position)), position % 1)
}

/**
 * The value at `p` (0 to 1), within 1% of what `quantile` gives; `null` for none. Exact for up to
 * 64 values. Keeps at most 117 counts for each factor of ten that the values span.
 */
export function approxQuantile<T, const S extends Selector<T>>(options: {
  readonly of: S & CheckSelector<T, S, Numeric>
  readonly p: number
}): Aggregator<T, number | null> {
  return createAggregator('approxQuantile', options, () => {
    const { of, p } = readQuantileOptions(options)
    const reducer: Reducer<number, Sketch> = {
      create: () => [],
      add,
      merge,
      result: (sketch) => (Array.isArray(sketch) ? quantileOf(sketch, p) : estimate(sketch, p)),
    }
    return overNumbers(of, reducer, toFloat)
  })
}
