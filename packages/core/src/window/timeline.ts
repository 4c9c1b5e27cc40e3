import type { Context } from '../engine/stage.js'
import { wrongType } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import type { Selection } from '../path/selector.js'
import type { Group } from '../table/grouping.js'
import { toTime } from '../value/time.js'

/** A half-open stretch of time, in epoch milliseconds. */
export interface Interval {
  readonly start: number
  readonly end: number
}

export type ToWindowRow = (group: Group, window: Interval) => unknown

export interface TimeRules {
  readonly time: Selection | undefined
  readonly lateness: number
  /** `Infinity` if windows never close on silence. */
  readonly idle: number
}

/** Where a windowed step stands in time: the watermark, and how long the source has been silent. */
export class Timeline {
  /** The latest time seen. */
  latest = -Infinity
  /** When the last record came, on a clock that stands still while the run is paused. */
  private heardAt: number
  private readonly rules: TimeRules
  private readonly context: Context

  constructor(rules: TimeRules, context: Context) {
    this.rules = rules
    this.context = context
    this.heardAt = rules.idle === Infinity ? 0 : context.now()
  }

  /** Windows that end at or before this are closed. */
  get watermark(): number {
    return this.latest - this.rules.lateness
  }

  /** The clock time at which the silence will have lasted `idle`. */
  get idleAt(): number {
    return this.heardAt + this.context.pausedFor() + this.rules.idle
  }

  /** Whether any deadline can arise. */
  get followsClock(): boolean {
    return this.rules.time === undefined || this.rules.idle !== Infinity
  }

  /** Whether records are stamped by the clock. Those can never be late. */
  get isStamped(): boolean {
    return this.rules.time === undefined
  }

  /** Throws to reject the record. */
  timeOf(record: unknown): number {
    const { time } = this.rules
    // A clock can be set back. Time here does not follow it.
    if (time === undefined) return Math.max(this.context.now(), this.latest)
    const value = time.read(record)
    const found = toTime(value)
    if (found !== undefined) return found
    throw wrongType('a time (a Date, ISO text or epoch milliseconds)', value, time.path)
  }

  /** Notes a record that was taken. */
  advance(time: number): void {
    if (time > this.latest) this.latest = time
    if (this.rules.idle !== Infinity) this.heardAt = this.context.now() - this.context.pausedFor()
  }

  /** Notes the clock's time, and tells whether the source has now been idle. */
  tick(now: number): boolean {
    if (this.isStamped && now > this.latest) this.latest = now
    return now >= this.idleAt
  }

  /** The clock time at which the open window that ends first, at `end`, is due. */
  deadline(end: number | undefined): number | undefined {
    if (end === undefined) return undefined
    return Math.min(this.idleAt, this.isStamped ? end + this.rules.lateness : Infinity)
  }

  /** The reject for a record whose window, which ends at `end`, is closed. */
  late(time: number, end: number): KeyfoldError {
    const needed = Math.floor((this.latest - time) / 1000) + 1
    const remedy =
      end > this.watermark
        ? 'was emitted after a silence; to admit it, raise "idle"'
        : `has closed; to admit it, set "lateness" to "${needed}s" or more, or to "forever" for unsorted input`
    const reason = `the record is late: its time is ${new Date(time).toISOString()}, and its window ${remedy}`
    return new KeyfoldError('late', reason, { path: this.rules.time?.path })
  }
}
