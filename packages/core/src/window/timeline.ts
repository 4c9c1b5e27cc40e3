import type { Context } from '../engine/stage.js'
import type { Behavior } from '../engine/step.js'
import { wrongType } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import type { Key } from '../key/key-index.js'
import { readDuration } from '../option/duration.js'
import type { Selection } from '../path/selector.js'
import { toTime } from '../time/time.js'
import { isDoubtful, TimeUnitWatcher } from '../watch/time-unit.js'
import { Partitions, type PartitionRules, type SavedPartitions } from './partitions.js'

/** A half-open stretch of time, in epoch milliseconds. */
export interface Interval {
  readonly start: number
  readonly end: number
}

/** How long a step waits for records. */
interface Waits {
  readonly lateness: number
  /** `Infinity` if nothing closes on silence. */
  readonly idle: number
}

export interface TimeRules extends Waits {
  readonly time: Selection | undefined
  /** Gives a value's time, where that is not as `toTime` reads it. */
  readonly localize?: (value: unknown) => number | undefined
  readonly partitions?: PartitionRules
  /** How often open windows are emitted, if they are. */
  readonly early?: number
}

/** Snapshots of version 1 have only `latest`. */
export interface SavedTimeline {
  readonly latest: number
  readonly watermark?: number
  readonly partitions?: SavedPartitions
}

/** Reads `lateness` and `idle`, whose names in messages start with `prefix`. */
export function readWaits(
  { lateness = 0, idle }: Partial<Record<'lateness' | 'idle', unknown>>,
  prefix: string,
): Waits {
  return {
    lateness: lateness === 'forever' ? Infinity : readDuration(`${prefix}lateness`, lateness, 0),
    idle: idle === undefined ? Infinity : readDuration(`${prefix}idle`, idle),
  }
}

/** What a step with these rules declares as its `time`. */
export function timeOf({ time, idle, early }: TimeRules): Behavior['time'] {
  if (time === undefined) return 'clock'
  return idle === Infinity && early === undefined ? 'records' : 'both'
}

/** Where a step stands in time: the watermark, and how long the source has been silent. */
export class Timeline {
  /** Windows that end at or before this are closed. It never goes back. */
  watermark = -Infinity
  /** The latest time seen or, with partitions, the latest that all of them have reached. */
  private latest = -Infinity
  /** When the last record came, on a clock that stands still while the run is paused. */
  private heardAt: number
  /** The clock time at which changes to open windows are next emitted. */
  private earlyAt = Infinity
  private readonly partitions: Partitions | undefined
  /** The partition of the current record. */
  private partition: Key = []
  /** That of the time that was last looked at. A join has one for each side. */
  private unitWatcher: TimeUnitWatcher | undefined
  /** The latest time of the run that this one resumes. */
  private resumedAt = 0

  constructor(
    private readonly rules: TimeRules,
    private readonly context: Context,
  ) {
    this.heardAt = rules.idle === Infinity ? 0 : context.now() - context.pausedFor()
    this.partitions = rules.partitions && new Partitions(rules.partitions)
  }

  /** Whether any deadline can arise. */
  get followsClock(): boolean {
    return this.isStamped || this.hasTimers
  }

  /** Whether `idle` or `early` is set. */
  get hasTimers(): boolean {
    return this.rules.idle !== Infinity || this.emitsEarly
  }

  /** Whether records are stamped by the clock. Those can never be late. */
  get isStamped(): boolean {
    return this.rules.time === undefined
  }

  get emitsEarly(): boolean {
    return this.rules.early !== undefined
  }

  /** Makes a record the current one. Throws to reject it. */
  timeOf(record: unknown, time = this.rules.time): number {
    // A clock can be set back. Time here does not follow it.
    if (time === undefined) return Math.max(this.context.now(), this.latest)
    if (this.partitions !== undefined) this.partition = this.partitions.read(record)
    const value = time.read(record)
    const { localize } = this.rules
    const found = localize === undefined ? toTime(value) : localize(value)
    if (found === undefined) {
      throw wrongType('a time (a Date, ISO text or epoch milliseconds)', value, time.path)
    }
    if (isDoubtful(found) && (typeof value === 'number' || typeof value === 'bigint')) {
      this.watchUnit(time, found)
    }
    return found
  }

  /** Notes that the current record was taken. */
  advance(time: number): void {
    const { rules, context, partitions } = this
    if (rules.idle !== Infinity) this.heardAt = context.now() - context.pausedFor()
    if (rules.early !== undefined && this.earlyAt === Infinity) this.planEarly()
    partitions?.advance(this.partition, time, this.heardAt)
    this.reach(partitions === undefined ? time : partitions.least)
  }

  /** Notes the clock's time, and tells whether the whole source has now been idle. */
  tick(now: number): boolean {
    const { partitions } = this
    if (this.isStamped) this.reach(now)
    if (partitions !== undefined) {
      partitions.dropSilentSince(now - this.context.pausedFor() - this.rules.idle)
      this.reach(partitions.least)
    }
    return now >= this.idleAfter(this.heardAt)
  }

  /** Whether it is time to emit the open windows that have changed. It says so once. */
  takeEarly(now: number): boolean {
    if (now < this.earlyAt) return false
    this.earlyAt = Infinity
    return true
  }

  /** The clock time at which to tick, if the first of what is open closes at `end`. */
  deadline(end: number | undefined, awaitsSilence = true): number | undefined {
    if (end === undefined) return undefined
    return Math.min(
      this.isStamped ? end + this.rules.lateness : Infinity,
      awaitsSilence ? this.idleAfter(this.heardAt) : Infinity,
      this.idleAfter(this.partitions?.silentSince ?? Infinity),
      this.earlyAt,
    )
  }

  /** The reject for a record that is behind the watermark. `loss` says what it has missed. */
  late(time: number, loss: string): KeyfoldError {
    const needed = Math.floor((this.latest - time) / 1000) + 1
    const remedy = `set "lateness" to "${needed}s" or more, or to "forever" for unsorted input`
    const other = this.partitions?.adviceFor(this.partition)
    return this.refusal(time, `${loss}; to admit it, ${remedy}${other ? `; ${other}` : ''}`)
  }

  /** The reject for a record that missed something because `idle` had emitted it. */
  lateAfterSilence(time: number, loss: string): KeyfoldError {
    return this.refusal(time, `${loss} after a silence; to admit it, raise "idle"`)
  }

  /** The reject for a record whose window, which ends at `end`, is closed. */
  lateForWindow(time: number, end: number): KeyfoldError {
    return end > this.watermark
      ? this.lateAfterSilence(time, 'its window was emitted')
      : this.late(time, 'its window has closed')
  }

  save(): SavedTimeline {
    const { latest, watermark, partitions } = this
    return { latest, watermark, ...(partitions && { partitions: partitions.save() }) }
  }

  load({ latest, watermark = -Infinity, partitions }: SavedTimeline): void {
    this.watermark = watermark
    this.resumedAt = latest
    this.reach(latest)
    if (partitions !== undefined) this.partitions?.load(partitions, this.heardAt)
    this.planEarly()
  }

  /** Early rows come at whole multiples of `early`, so that a resumed run keeps the beat. */
  planEarly(): void {
    const { early } = this.rules
    if (early !== undefined) this.earlyAt = (Math.floor(this.context.now() / early) + 1) * early
  }

  /** The warning comes at once: in the wrong unit, a window may never close, and a record seem late. */
  private watchUnit(time: Selection, number: number): void {
    const { watch } = this.context
    if (this.unitWatcher?.time !== time) {
      const counted = this.unitWatcher?.counted ?? this.resumedAt
      this.unitWatcher = watch?.find(TimeUnitWatcher, (each) => each.time === time)
      this.unitWatcher?.countTo(counted)
    }
    if (this.unitWatcher?.note(number)) watch!.reportNow(this.unitWatcher)
  }

  private reach(time: number): void {
    if (time <= this.latest) return
    this.latest = time
    this.watermark = Math.max(this.watermark, time - this.rules.lateness)
  }

  /** The clock time at which a silence that began at `heardAt` will have lasted `idle`. */
  private idleAfter(heardAt: number): number {
    return heardAt + this.context.pausedFor() + this.rules.idle
  }

  private refusal(time: number, problem: string): KeyfoldError {
    const reason = `the record is late: its time is ${new Date(time).toISOString()}, and ${problem}`
    return new KeyfoldError('late', reason, { path: this.rules.time?.path })
  }
}
