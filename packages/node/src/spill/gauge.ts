import { getHeapStatistics } from 'node:v8'
import { KeyfoldError } from '@keyfold/core'
import type { Held } from '@keyfold/core/internal'
import { weigh } from './weigh.js'

const MEGABYTE = 1024 * 1024

/** The share of V8's heap limit that only new objects can use. */
const YOUNG_GENERATION = 48 * MEGABYTE

const LONGEST_INTERVAL = 4096

/**
 * The most that one stage may hold. The rest of the heap is for turning it into output, which takes
 * a few times as much when it is a single row, and for the collector to work in.
 */
export function heapAllowance(): number {
  return Math.max(4 * MEGABYTE, (getHeapStatistics().heap_size_limit - YOUNG_GENERATION) / 4)
}

/** Throws if state that cannot go to disk has grown too large for the heap. */
export function checkFitsHeap(bytes: number, what: string): void {
  if (bytes <= heapAllowance()) return
  const reason = `${what} has to be in memory whole, and at about ${Math.round(bytes / MEGABYTE)} MB is outgrowing the heap; aggregate it, split it by another key, or raise Node's --max-old-space-size`
  throw new KeyfoldError('out-of-memory', reason)
}

/** Watches what a stage holds, weighing it only as often as its rate of growth calls for. */
export class Gauge {
  /** As of the last weighing. */
  bytes = 0
  private interval = 1
  private countdown = 1
  private heapUsed = 0
  private allocated = 0
  private readonly held: () => readonly Held[]
  private readonly budget: number

  constructor(held: () => readonly Held[], budget: number) {
    this.held = held
    this.budget = budget
  }

  /** Notes that the stage has taken something in, and tells whether it is now over budget. */
  isOver(): boolean {
    return --this.countdown === 0 && this.weigh()
  }

  private weigh(): boolean {
    const before = this.bytes
    this.bytes = weigh(this.held(), this.isThoroughDue())
    const growth = Math.max(1, (this.bytes - before) / this.interval)
    const safe = Math.floor((this.budget - this.bytes) / growth / 2)
    // Near the budget, going a little over is better than weighing after every record.
    const least = Math.ceil(this.budget / growth / 32)
    this.interval = Math.min(Math.max(safe, least), this.interval * 2, LONGEST_INTERVAL)
    this.countdown = this.interval
    return this.bytes > this.budget
  }

  /** A sample can miss one huge group among many. It cannot grow without the heap growing. */
  private isThoroughDue(): boolean {
    const { used_heap_size: used } = getHeapStatistics()
    this.allocated += Math.max(0, used - this.heapUsed)
    this.heapUsed = used
    if (this.allocated < Math.max(2 * this.budget, 32 * MEGABYTE)) return false
    this.allocated = 0
    return true
  }
}
