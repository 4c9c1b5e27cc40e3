import type { Held } from '@keyfold/core/internal'
import { checkFitsHeap, heapAllowance, MEGABYTE, memoryInUse } from './heap.js'
import { weighAll, weighSample } from './weigh.js'

/** The most records between two samples. */
const LONGEST_INTERVAL = 4096

/** The most records between two looks at the clock. A small heap has fewer. */
const LONGEST_STRIDE = 64

/** Milliseconds between two looks at the heap. No program fills more than a few megabytes in one. */
const HEAP_PERIOD = 1

/**
 * Watches what a stage holds, in bytes, at the cost of a countdown for most records.
 *
 * It weighs a sample of the state, as often as the rate of growth calls for. A sample misses a few
 * large records among many small ones, but they cannot come without the heap growing. So it also
 * watches the heap, and weighs everything when that grows by more than the samples explain.
 */
export class Gauge {
  /** As of the last weighing. */
  bytes = 0
  private countdown = 1
  private interval = 1
  /** Records from the end of the countdown to the next sample. */
  private untilSample = 0
  private sampled = 0
  /** By how much the sample fell short when everything was last weighed. */
  private missed = 0
  /** The least memory that the samples have left unexplained since then. */
  private floor = Infinity
  private lookedAt = 0
  private readonly stride: number
  /** How much unexplained growth passes for garbage. */
  private readonly slack: number
  private readonly held: () => readonly Held[]
  private readonly budget: number
  private readonly estimate: (held: readonly Held[]) => number

  constructor(held: () => readonly Held[], budget: number, estimate = weighSample) {
    this.estimate = estimate
    this.held = held
    this.budget = budget
    const allowance = heapAllowance()
    // A stride of 16 MB records then still fits in the heap.
    this.stride = Math.min(LONGEST_STRIDE, Math.ceil(allowance / (8 * MEGABYTE)))
    this.slack = Math.min(Math.max(budget / 4, 32 * MEGABYTE), allowance / 2)
  }

  /**
   * Notes that the stage has taken something in, and tells whether it is now over budget. If it is,
   * the caller must empty the stage, or end the run.
   */
  isOver(): boolean {
    return --this.countdown === 0 && this.look()
  }

  private look(): boolean {
    if (this.untilSample === 0) this.sample()
    this.countdown = Math.min(this.stride, this.untilSample)
    this.untilSample -= this.countdown
    if (this.bytes <= this.budget && this.mayHaveMissedMuch()) {
      this.bytes = weighAll(this.held(), this.budget)
      this.missed = this.bytes - this.sampled
      this.floor = memoryInUse() - this.sampled
    }
    if (this.bytes <= this.budget) return false
    this.startAfresh()
    return true
  }

  private sample(): void {
    const before = this.sampled
    this.bytes = this.sampled = this.estimate(this.held())
    const growth = Math.max(1, (this.sampled - before) / this.interval)
    const safe = Math.floor((this.budget - this.sampled) / growth / 2)
    // Near the budget, going a little over is better than weighing after every record.
    const least = Math.max(1, Math.ceil(this.budget / growth / 32))
    this.interval = Math.min(Math.max(safe, least), this.interval * 2, LONGEST_INTERVAL)
    this.untilSample = this.interval
  }

  private mayHaveMissedMuch(): boolean {
    const now = performance.now()
    if (now - this.lookedAt < HEAP_PERIOD) return false
    this.lookedAt = now
    const unexplained = memoryInUse() - this.sampled
    this.floor = Math.min(this.floor, unexplained)
    const growth = unexplained - this.floor
    return growth > this.slack && this.sampled + this.missed + growth > this.budget
  }

  private startAfresh(): void {
    this.countdown = this.interval = 1
    this.untilSample = this.sampled = this.missed = 0
    this.floor = Infinity
  }
}

/** For state that cannot go to disk: a function to call as it grows, which throws before the heap is full. */
export function heapGuard(held: () => readonly Held[], what: string): () => void {
  // No samples: one that meets a large record is too heavy, and no reason to fail a run.
  const gauge = new Gauge(held, heapAllowance(), () => 0)
  return () => {
    if (gauge.isOver()) checkFitsHeap(gauge.bytes, what)
  }
}
