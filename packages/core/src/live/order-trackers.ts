import { beats, type Comparable } from '../aggregators/extremes.js'
import { quantileOfSorted } from '../aggregators/quantile.js'
import { isBelow } from '../aggregators/sorted-numbers.js'
import { RemovableHeap, type InHeap } from '../collection/removable-heap.js'
import { SortedList } from '../collection/sorted-list.js'
import { Tournament } from '../collection/tournament.js'
import { numberOf } from '../instance/meaning.js'
import { isObject } from '../kind/kinds.js'
import { byPlace, type Place, type Placed } from './place.js'
import { REDO, type Tracker } from './tracker.js'

interface Kept<Value> extends Placed, InHeap {
  readonly value: Value
}

type Candidate = Kept<Comparable>

type CandidateOrder = (a: Candidate, b: Candidate) => number

/** The order for `min` (-1) or `max` (1). Of equal values, the earliest is on top. */
export function bestFirst(sign: 1 | -1): CandidateOrder {
  return (a, b) => {
    if (beats(a.value, b.value, sign)) return -1
    return beats(b.value, a.value, sign) ? 1 : byPlace(a, b)
  }
}

/**
 * For `min` and `max`. Values of different kinds have no common order, so each kind is kept apart. If
 * the best of one kind does not clearly beat the best of another, the group is worked out again.
 */
export class ExtremeTracker implements Tracker<Comparable, Candidate | number> {
  /** Plain numbers, which need no place, as equal ones cannot be told apart. For `max`, their negatives. */
  private readonly numbers = new Tournament()
  /** Numbers with several spellings, of which the earliest wins: bigints, decimals, and 0 and -0. */
  private spelt: RemovableHeap<Candidate> | undefined
  /** Times, and whatever else has an order. */
  private others: RemovableHeap<Candidate> | undefined

  constructor(
    private readonly sign: 1 | -1,
    private readonly order: CandidateOrder,
  ) {}

  add(value: Comparable, place: Place): Candidate | number {
    if (typeof value === 'number' && value !== 0) {
      return this.numbers.add(-this.sign * value)
    }
    const candidate = { value, place, at: 0 }
    this.heapFor(value).add(candidate)
    return candidate
  }

  remove(handle: Candidate | number): void {
    if (typeof handle === 'number') this.numbers.remove(handle)
    else this.heapFor(handle.value).remove(handle)
  }

  result(): unknown {
    const { numbers, sign } = this
    const number = numbers.size === 0 ? undefined : -sign * numbers.least
    const spelt = this.spelt?.top?.value
    const other = this.others?.top?.value
    // Whether times among numbers are refused can depend on all of them.
    if (other !== undefined) return (number ?? spelt) === undefined ? other : REDO
    if (number === undefined || spelt === undefined) return number ?? spelt ?? null
    if (beats(number, spelt, sign)) return number
    return beats(spelt, number, sign) ? spelt : REDO
  }

  private heapFor(value: Comparable): RemovableHeap<Candidate> {
    const isNumber = isObject(value) ? numberOf(value) !== undefined : typeof value !== 'string'
    return isNumber
      ? (this.spelt ??= new RemovableHeap(this.order))
      : (this.others ??= new RemovableHeap(this.order))
  }
}

function latestFirst(a: Placed, b: Placed): number {
  return byPlace(b, a)
}

/** For `first` (-1) and `last` (1). */
export class EndTracker implements Tracker<unknown, Kept<unknown>> {
  private readonly values: RemovableHeap<Kept<unknown>>

  constructor(sign: 1 | -1) {
    this.values = new RemovableHeap<Kept<unknown>>(sign < 0 ? byPlace : latestFirst)
  }

  add(value: unknown, place: Place): Kept<unknown> {
    const kept = { value, place, at: 0 }
    this.values.add(kept)
    return kept
  }

  remove(kept: Kept<unknown>): void {
    this.values.remove(kept)
  }

  result(): unknown {
    return this.values.top?.value ?? null
  }
}

type Ranked = Placed & { readonly value: number | bigint }

function byValue(a: Ranked, b: Ranked): number {
  if (isBelow(a.value, b.value)) return -1
  return isBelow(b.value, a.value) ? 1 : byPlace(a, b)
}

/** For `median` and `quantile`. */
export class QuantileTracker implements Tracker<number | bigint, Ranked> {
  private readonly sorted = new SortedList(byValue)

  constructor(private readonly p: number) {}

  add(value: number | bigint, place: Place): Ranked {
    const ranked = { value, place }
    this.sorted.add(ranked)
    return ranked
  }

  remove(ranked: Ranked): void {
    this.sorted.remove(ranked)
  }

  result(): unknown {
    const { sorted } = this
    return quantileOfSorted({ length: sorted.length, at: (at) => sorted.at(at)?.value }, this.p)
  }
}
