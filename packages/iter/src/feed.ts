import type { Clock, RunOptions, Step } from '@keyfold/core'
import { Alarm, Runner, systemClock } from '@keyfold/core/adapter'
import { openSource, type AnyIterable, type Source } from './source.js'

export interface IterateOptions extends RunOptions {
  /** Closes the source, and fails the iteration with the signal's reason. */
  readonly signal?: AbortSignal
  /** The clock for windows and `expireAfter`. Default: the system's. */
  readonly clock?: Clock
}

/** What the source gave, or `undefined` when the alarm rang first. */
type Arrival<Item> = IteratorResult<Item> | undefined

/** A run, and the wait for its next input: an item from the source, the alarm, or an abort. */
export class Feed<Item, In, Out> {
  readonly runner: Runner<In, Out>
  /** Whether `next` answers without a promise, unless the source holds one. */
  readonly isSync: boolean
  private readonly source: Source<Item>
  private readonly signal: AbortSignal | undefined
  private readonly alarm: Alarm
  /** The source's next answer, while it is awaited across a ring of the alarm. */
  private asked: Promise<void> | undefined
  private answer: (() => Arrival<Item>) | undefined
  private wake = (): void => {}
  private closing: Promise<unknown> | undefined

  constructor(
    source: AnyIterable<Item>,
    step: Step<In, Out>,
    options: IterateOptions,
    undelivered: readonly Out[],
  ) {
    const { signal, clock = systemClock } = options
    this.runner = new Runner(step, options, {
      now: () => clock.now(),
      undelivered: () => undelivered,
      isBounded: Array.isArray(source),
    })
    this.source = openSource(source)
    this.isSync = this.source.isSync
    this.signal = signal
    this.alarm = new Alarm(clock, () => this.wake())
    signal?.addEventListener('abort', this.onAbort)
  }

  /** Most runs have neither a signal nor a timer, and pay for no promise but the source's own. */
  next(): Arrival<Item> | Promise<Arrival<Item>> {
    if (this.signal === undefined && !this.runner.isTimed) return this.source.next()
    if (this.asked === undefined) {
      const next = this.source.next()
      if (this.isSync && !(next instanceof Promise)) return next
      this.ask(next)
    }
    return this.race()
  }

  checkSignal(): void {
    this.signal?.throwIfAborted()
  }

  /** The source has ended or failed by itself, and needs no closing. */
  release(): void {
    this.closing ??= Promise.resolve(this.source.release?.())
  }

  /** Closes the source once. A stalled one may never answer, so it is told, but not waited for. */
  closeSource(): Promise<unknown> {
    const isStalled = this.asked !== undefined && this.answer === undefined
    if (this.closing === undefined) {
      const closed = new Promise((resolve) => resolve(this.source.close(isStalled)))
      closed.catch(() => {})
      this.closing = isStalled ? Promise.resolve() : closed
    }
    return this.closing
  }

  /** As in a `for await` loop, an error in closing does not hide the one that ended the run. */
  async close(hasFailed: boolean): Promise<void> {
    this.signal?.removeEventListener('abort', this.onAbort)
    this.alarm.cancel()
    this.runner.close()
    await (hasFailed ? this.closeSource().catch(() => {}) : this.closeSource())
  }

  private readonly onAbort = (): void => {
    this.alarm.cancel()
    this.runner.close()
    // Not at once: a generator that aborts its own run cannot be closed while it is running.
    queueMicrotask(() => void this.closeSource())
    this.wake()
  }

  private ask(next: IteratorResult<Item> | Promise<IteratorResult<Item>>): void {
    this.asked = Promise.resolve(next).then(
      (result) => this.settle(() => result),
      (error: unknown) =>
        this.settle(() => {
          throw error
        }),
    )
  }

  // `Promise.race` would leak: each race against a silent source adds to its pending promise.
  private async race(): Promise<Arrival<Item>> {
    if (this.answer === undefined && !this.signal?.aborted) {
      this.alarm.set(this.runner.deadline)
      await new Promise<void>((resolve) => (this.wake = resolve))
    }
    this.checkSignal()
    const { answer } = this
    if (answer !== undefined) this.asked = this.answer = undefined
    return answer?.()
  }

  private settle(answer: () => Arrival<Item>): void {
    this.answer = answer
    this.wake()
  }
}
