import type { TreeList } from '../collection/tree-list.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import { toFloat } from '../convert/number.js'
import { createAggregator, overNumbers, type Aggregator, type Reducer } from './aggregator.js'
import { interpolate, quantileOf, quantileOfSorted, readQuantileOptions } from './quantile.js'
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

/**
 * Interpolates between two neighbours as `quantile` does, so that it estimates the same thing.
 * `bucketAt` gives the bucket of the value that so many others are below.
 */
function estimate(
  { count, least, greatest }: Omit<Buckets, 'counts'>,
  bucketAt: (rank: number) => number,
  p: number,
): number {
  function valueAt(rank: number): number {
    if (rank === 0) return least
    if (rank === count - 1) return greatest
    return Math.max(least, Math.min(greatest, middleOf(bucketAt(rank))))
  }

  const position = (count - 1) * p
  return interpolate(valueAt(Math.floor(position)), valueAt(Math.ceil(position)), position % 1)
}

/** A place among the buckets of a sketch. It moves only as far as the rank that is asked for has. */
class Cursor {
  private readonly sorted: number[]
  private position = 0
  /** How many values the buckets before that position hold. */
  private passed = 0

  constructor(private readonly counts: Buckets['counts']) {
    this.sorted = [...counts.keys()].sort((a, b) => a - b)
  }

  bucketAt(rank: number): number {
    while (this.passed > rank) this.passed -= this.countAt(--this.position)
    while (this.passed + this.countAt(this.position) <= rank) {
      this.passed += this.countAt(this.position++)
    }
    return this.sorted[this.position]!
  }

  /** Follows the sketch, which has just counted one more value in this bucket. */
  noteAdded(bucket: number): void {
    const { sorted } = this
    const isBefore = bucket < sorted[this.position]!
    if (isBefore) this.passed++
    if (this.counts.size === sorted.length) return
    sorted.splice(sorted.findLastIndex((other) => other < bucket) + 1, 0, bucket)
    if (isBefore) this.position++
  }

  private countAt(position: number): number {
    return this.counts.get(this.sorted[position]!)!
  }
}

interface Running {
  sketch: Sketch
  cursor: Cursor | undefined
}

function resultOf(state: Running, p: number): number | null {
  const { sketch } = state
  if (Array.isArray(sketch)) return quantileOf(sketch, p)
  const cursor = (state.cursor ??= new Cursor(sketch.counts))
  return estimate(sketch, (rank) => cursor.bucketAt(rank), p)
}

/** Keeps its cursor, which saves sorting the buckets and counting through them for each result. */
function keepingCursor(p: number): Reducer<number, Running> {
  return {
    create: () => withoutCursor([]),
    add(state, value) {
      state.sketch = add(state.sketch, value)
      state.cursor?.noteAdded(bucketOf(value))
      return state
    },
    merge: (earlier, later) => withoutCursor(merge(earlier.sketch, later.sketch)),
    result: (state) => resultOf(state, p),
    save: ({ sketch }) => sketch,
    load: (saved) => withoutCursor(saved as Sketch),
  }
}

function withoutCursor(sketch: Sketch): Running {
  return { sketch, cursor: undefined }
}

/** What a sketch of these values would give. Buckets are in the order of their values, so none is needed. */
export function estimateOfSorted(sorted: TreeList<number>, p: number): unknown {
  const count = sorted.length
  if (count <= MOST_VALUES) return quantileOfSorted(sorted, p)
  const range = { count, least: sorted.at(0)!, greatest: sorted.at(count - 1)! }
  return estimate(range, (rank) => bucketOf(sorted.at(rank)!), p)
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
      result: (sketch) => resultOf(withoutCursor(sketch), p),
      running: keepingCursor(p),
      sliding: { keeps: 'sorted values for a sketch', p },
    }
    return overNumbers(of, reducer, toFloat)
  })
}
