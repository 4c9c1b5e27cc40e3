/** The time source for windows without `time`, for `idle` and for `expireAfter`. */
export interface Clock {
  /** Epoch milliseconds. */
  now(): number
  /** Calls back once, after `delay` milliseconds. Returns a function that cancels the call. */
  schedule(callback: () => void, delay: number): () => void
}

// Every JavaScript host has these two, though the language's own library does not list them.
declare function setTimeout(callback: () => void, delay: number): unknown
declare function clearTimeout(timer: unknown): void

/** Timers overflow beyond this, and fire at once. */
const LONGEST_DELAY = 2 ** 31 - 1

export const systemClock: Clock = {
  now: () => Date.now(),
  schedule(callback, delay) {
    const timer = setTimeout(callback, delay)
    return () => clearTimeout(timer)
  },
}

/** One timer that an adapter keeps set for its run's next deadline. */
export class Alarm {
  private setFor = Infinity
  private cancelTimer: (() => void) | undefined
  private readonly clock: Clock
  private readonly ring: () => void

  constructor(clock: Clock, ring: () => void) {
    this.clock = clock
    this.ring = ring
  }

  /**
   * Makes sure that it rings by `deadline`. It may ring earlier: `idle` moves the deadline with
   * every record, and one early ring is cheaper than a new timer for each.
   */
  set(deadline: number | undefined): void {
    if (deadline === undefined) return this.cancel()
    if (deadline >= this.setFor) return
    this.cancel()
    this.setFor = deadline
    const delay = Math.min(Math.max(0, deadline - this.clock.now()), LONGEST_DELAY)
    this.cancelTimer = this.clock.schedule(() => {
      this.cancel()
      this.ring()
    }, delay)
  }

  cancel(): void {
    if (this.cancelTimer === undefined) return
    this.cancelTimer()
    this.cancelTimer = undefined
    this.setFor = Infinity
  }
}
