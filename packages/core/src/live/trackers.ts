import { resultSoFar, type Reducer } from '../aggregators/aggregator.js'
import type { Addend as DecimalAddend, Sum as DecimalSum } from '../aggregators/decimal-sum.js'
import type { Warn } from '../error/warning.js'
import { KeyIndex, type Keyed } from '../key/key-index.js'
import { bestFirst, EndTracker, ExtremeTracker, QuantileTracker } from './order-trackers.js'
import { CountTracker, DecimalSumTracker, SumTracker, VarianceTracker } from './sum-trackers.js'
import { REDO, type Tracker } from './tracker.js'

/** Gives the function that makes a reducer's tracker for each group. */
export function trackersOf(reducer: Reducer): () => Tracker {
  const form = reducer.removal ?? reducer.sliding
  switch (form?.keeps) {
    case 'count':
      return () => new CountTracker()
    case 'sum':
      return () => new SumTracker(reducer)
    case 'decimal sum':
      return () => new DecimalSumTracker(reducer as Reducer<DecimalAddend, DecimalSum>)
    case 'squares':
      return () => new VarianceTracker(form.finish)
    case 'extreme': {
      const order = bestFirst(form.sign)
      return () => new ExtremeTracker(form.sign, order)
    }
    case 'end':
      return () => new EndTracker(form.sign)
    case 'sorted values':
      return () => new QuantileTracker(form.p)
    case 'occurrences':
      return () => new DistinctTracker()
    case 'own state':
      return () => new OwnTracker(reducer, form.remove as OwnRemove)
    default:
      return () => REDOING
  }
}

/** The general way: it keeps nothing, and has the group worked out again. */
const REDOING: Tracker = { add() {}, remove() {}, result: () => REDO }

interface Occurrences extends Keyed {
  count: number
}

/** For `countDistinct`. */
class DistinctTracker implements Tracker<unknown, Occurrences> {
  private readonly index = new KeyIndex<Occurrences>()
  private size = 0

  add(value: unknown): Occurrences {
    const key = [value]
    let occurrences = this.index.get(key)
    if (occurrences === undefined) {
      occurrences = { key, count: 0 }
      this.index.add(occurrences)
      this.size++
    }
    occurrences.count++
    return occurrences
  }

  remove(occurrences: Occurrences): void {
    if (--occurrences.count > 0) return
    this.index.delete(occurrences.key)
    this.size--
  }

  result(): number {
    return this.size
  }
}

type OwnRemove = (state: unknown, value: unknown) => unknown

/** For an aggregator of the user's that has `remove`. */
class OwnTracker implements Tracker {
  private state: unknown
  private count = 0

  constructor(
    private readonly reducer: Reducer,
    private readonly without: OwnRemove,
  ) {
    this.state = reducer.create()
  }

  add(value: unknown): unknown {
    this.count++
    this.state = this.reducer.add(this.state, value)
    return value
  }

  remove(value: unknown): void {
    this.state = --this.count === 0 ? this.reducer.create() : this.without(this.state, value)
  }

  result(warn: Warn): unknown {
    return resultSoFar(this.reducer, this.state, warn)
  }
}
