import { beats, type Comparable } from '../aggregators/extremes.js'
import { quantileOfSorted } from '../aggregators/quantile.js'
import { isBelow } from '../aggregators/sorted-numbers.js'
import { RemovableHeap, type InHeap } from '../collection/removable-heap.js'
import { SortedList } from '../collection/sorted-list.js'
import { numberOf } from '../instance/meaning.js'
import { isObject } from '../kind/kinds.js'
import { byPlace, type Place, type Placed } from './place.js'
import type { Redo, Tracker } from './tracker.js'

interface Kept<Value> extends Placed, InHeap {
  readonly value: Value
}

type Candidate = Kept<Comparable>

/** The orders for `min` (-1) or `max` (1). Of equal values, the earliest is on top. */
export function ordersFor(sign: 1 | -1): ExtremeOrders {
  return {
    numbers(a, b) {
      if (a.value === b.value) return byPlace(a, b)
      return (a.value as number) > (b.value as number) ? -sign : sign
    },
    others(a, b) {
      if (beats(a.value, b.value, sign)) return -1
      return beats(b.value, a.value, sign) ? 1 : byPlace(a, b)
    },
  }
}

type ExtremeOrders = Record<'numbers' | 'others', (a: Candidate, b: Candidate) => number>

/**
 * For `min` and `max`. Values of different kinds have no one order, so each kind has its own heap, and
 * the aggregator itself chooses among them.
 */
export class ExtremeTracker implements Tracker<Comparable, Candidate> {
  private readonly numbers: RemovableHeap<Candidate>
  /** Bigints and decimals. */
  private exact: RemovableHeap<Candidate> | undefined
  /** Times, and whatever else has an order. */
  private others: RemovableHeap<Candidate> | undefined

  constructor(private readonly orders: ExtremeOrders) {
    this.numbers = new RemovableHeap(orders.numbers)
  }

  add(value: Comparable, place: Place): Candidate {
    const candidate = { value, place, at: 0 }
    this.heapFor(value).add(candidate)
    return candidate
  }

  remove(candidate: Candidate): void {
    this.heapFor(candidate.value).remove(candidate)
  }

  result(redo: Redo): unknown {
    const number = this.numbers.top
    const exact = this.exact?.top
    const other = this.others?.top
    // Whether times among numbers are refused can depend on all of them.
    if (other !== undefined) return (number ?? exact) === undefined ? other.value : redo()
    if (number === undefined || exact === undefined) return (number ?? exact)?.value ?? null
    return redo([number, exact].sort(byPlace).map(({ value }) => value))
  }

  private heapFor(value: Comparable): RemovableHeap<Candidate> {
    if (typeof value === 'number') return this.numbers
    return typeof value === 'bigint' || (isObject(value) && numberOf(value) !== undefined)
      ? (this.exact ??= new RemovableHeap(this.orders.others))
      : (this.others ??= new RemovableHeap(this.orders.others))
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
