import { ExpiringIndex, KeyIndex } from '@keyfold/core/internal'
import { heapAllowance, MEGABYTE } from '../spill/heap.js'
import { weighValue } from '../spill/weigh.js'
import type { Outlet, Outlets, Routed } from './outlets.js'

/** A way of bringing records to their writables. */
export interface Delivery {
  /** Returns a promise if the next record must wait. */
  send(to: Routed, record: unknown): Promise<void> | undefined
  /** Writes what it holds, and ends every writable. */
  end(): Promise<unknown>
}

/** Writes each record at once. The writable least recently used is ended to make room. */
export class DirectDelivery implements Delivery {
  private readonly open = new ExpiringIndex<Outlet>()
  private readonly outlets: Outlets
  private readonly maxOpen: number

  constructor(outlets: Outlets, maxOpen: number) {
    this.outlets = outlets
    this.maxOpen = maxOpen
  }

  send(to: Routed, record: unknown): Promise<void> | undefined {
    const outlet = this.open.get(to.key)
    return outlet === undefined ? this.openFor(to, record) : this.write(outlet, record)
  }

  end(): Promise<unknown> {
    return Promise.all(Array.from(this.open, ([outlet]) => outlet.end()))
  }

  private async openFor(to: Routed, record: unknown): Promise<void> {
    if (this.open.size >= this.maxOpen) await this.open.takeSeenBy(Infinity)!.end()
    await this.write(await this.outlets.open(to), record)
  }

  private write(outlet: Outlet, record: unknown): Promise<void> | undefined {
    this.open.touch(outlet, 0)
    return outlet.write(record)
  }
}

interface Batch extends Routed {
  readonly records: unknown[]
}

const MOST_HELD = 128 * MEGABYTE

/** Held records wait this many milliseconds, or longer if rounds would take a tenth of all time. */
const LEAST_WAIT = 1000

/**
 * Holds records, and writes them in rounds that open each key's writable once. With far more keys
 * than may be open, a direct delivery would open one for nearly every record.
 */
export class BatchedDelivery implements Delivery {
  private index = new KeyIndex<Batch>()
  private batches: Batch[] = []
  private bytes = 0
  private readonly budget = Math.min(MOST_HELD, heapAllowance() / 2)
  private wait = LEAST_WAIT
  private timer: NodeJS.Timeout | undefined
  /** The latest round. Each follows the one before, so that a key's records stay in order. */
  private round: Promise<unknown>
  private readonly outlets: Outlets
  private readonly maxOpen: number
  private readonly fail: (error: Error) => void

  /** Nothing is opened before `start` has settled. */
  constructor(
    outlets: Outlets,
    maxOpen: number,
    start: Promise<unknown>,
    fail: (error: Error) => void,
  ) {
    this.outlets = outlets
    this.maxOpen = maxOpen
    this.fail = fail
    this.round = start
    start.catch(fail)
  }

  send(to: Routed, record: unknown): Promise<void> | undefined {
    const batch = this.index.get(to.key) ?? this.addBatch(to)
    batch.records.push(record)
    this.bytes += weighValue(record)
    if (this.bytes > this.budget) return this.end()
    this.timer ??= setTimeout(() => void this.end().catch(this.fail), this.wait)
    return undefined
  }

  end(): Promise<void> {
    this.cancel()
    const round = this.round.then(() => this.writeAll())
    this.round = round
    return round
  }

  cancel(): void {
    clearTimeout(this.timer)
    this.timer = undefined
  }

  private addBatch(to: Routed): Batch {
    const batch = { ...to, records: [] }
    this.index.add(batch)
    this.batches.push(batch)
    return batch
  }

  private async writeAll(): Promise<void> {
    const started = performance.now()
    const queue = this.batches.values()
    const lanes = Math.min(this.maxOpen, this.batches.length)
    this.index = new KeyIndex()
    this.batches = []
    this.bytes = 0
    await Promise.all(Array.from({ length: lanes }, () => this.writeFrom(queue)))
    this.wait = Math.max(LEAST_WAIT, 10 * (performance.now() - started))
  }

  /** Several of these take from one queue. */
  private async writeFrom(queue: Iterable<Batch>): Promise<void> {
    for (const batch of queue) {
      const outlet = await this.outlets.open(batch)
      for (const record of batch.records.splice(0)) {
        const room = outlet.write(record)
        if (room !== undefined) await room
      }
      await outlet.end()
    }
  }
}
