import { Heap } from '../collection/heap.js'
import type { Held } from '../engine/held.js'
import type { Migration } from '../engine/saved-state.js'
import { NOTHING, type Context, type Stage } from '../engine/stage.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import type { Grid } from './grid.js'
import type { Interval, SavedTimeline, Timeline } from './timeline.js'

/** One open window, with what it holds for each of its keys. */
export interface Pane extends Interval {
  readonly isEmpty: boolean
  /** The early rows of the keys that have changed since the last call. */
  changes(): Iterable<unknown>
  /** The final rows. */
  close(): Iterable<unknown>
  save(): object
  load(saved: object, migration: Migration): void
}

/** What a step does in its windows. */
export interface Panes<Own extends Pane> {
  open(window: Interval): Own
  /** Adds a record to each, and returns any rows that come out at once. Throws to reject it. */
  add(panes: readonly Own[], record: unknown): Iterable<unknown> | undefined
  held(panes: readonly Own[]): Held[]
}

/** The open panes for every time from `start` to `end`. */
interface Targets<Own> extends Interval {
  readonly panes: readonly Own[]
  /** The end of the last window that holds these times too, but has closed. */
  readonly missed?: number
}

interface Saved extends SavedTimeline {
  readonly idledThrough: number
  readonly panes: readonly Interval[]
}

const NO_TARGETS: Targets<never> = { start: Infinity, end: -Infinity, panes: [] }

/** Tumbling and hopping windows. A record costs the same however many keys are open. */
export class SizedWindows<Own extends Pane> implements Stage {
  readonly deadline: Stage['deadline']
  private readonly byStart = new Map<number, Own>()
  private readonly byEnd = new Heap<Own>(inOrderOfEnd)
  /** Those of the last record, which are nearly always those of the next. */
  private targets: Targets<Own> = NO_TARGETS
  /** Windows that end by this time were closed by `idle`, ahead of the watermark. */
  private idledThrough = -Infinity

  constructor(
    private readonly panes: Panes<Own>,
    private readonly grid: Grid,
    private readonly timeline: Timeline,
    private readonly context: Context,
  ) {
    if (timeline.followsClock) this.deadline = () => timeline.deadline(this.byEnd.top?.end)
  }

  push(record: unknown): unknown {
    const { timeline } = this
    const time = timeline.timeOf(record)
    if (time < this.targets.start || time >= this.targets.end) this.targets = this.targetsAt(time)
    const { panes, missed } = this.targets
    const rows = this.panes.add(panes, record)
    if (missed !== undefined) this.warnOfMissed(missed)
    timeline.advance(time)
    if (rows === undefined && this.byEnd.top!.end > timeline.watermark) return NOTHING
    return this.context.emitAll(this.closeThrough(timeline.watermark, rows))
  }

  *tick(now: number): Generator<unknown> {
    const { timeline, byEnd } = this
    const isIdle = timeline.tick(now)
    // Records stamped by the clock are never late: after a silence, they open their window anew.
    for (const { end, isEmpty } of isIdle && !timeline.isStamped ? byEnd.items : []) {
      if (!isEmpty) this.idledThrough = Math.max(this.idledThrough, end)
    }
    yield* this.closeThrough(isIdle ? Infinity : timeline.watermark)
    if (!timeline.takeEarly(now)) return
    for (const pane of byEnd.items.slice().sort(inOrderOfEnd)) yield* pane.changes()
  }

  flush(): Iterable<unknown> {
    return this.closeThrough(Infinity)
  }

  watermark(): number {
    return this.timeline.watermark
  }

  save(): Saved {
    const panes = this.byEnd.items.map((pane) => ({
      start: pane.start,
      end: pane.end,
      ...pane.save(),
    }))
    return { ...this.timeline.save(), idledThrough: this.idledThrough, panes }
  }

  load(saved: unknown, migration: Migration): void {
    const { idledThrough, panes } = saved as Saved
    this.timeline.load(saved as Saved)
    this.idledThrough = idledThrough
    for (const pane of panes) this.open(pane).load(pane, migration)
  }

  held(): Held[] {
    return this.panes.held(this.byEnd.items)
  }

  private targetsAt(time: number): Targets<Own> {
    const { start, end, windows } = this.grid.place(time)
    const last = windows.at(-1)
    if (last === undefined || Number.isNaN(new Date(last.end).getTime())) {
      throw new KeyfoldError('invalid', `no window holds the time ${new Date(time).toISOString()}`)
    }
    const closedThrough = Math.max(this.timeline.watermark, this.idledThrough)
    const open = windows.filter((window) => window.end > closedThrough)
    if (open.length === 0) throw this.timeline.lateForWindow(time, last.end)
    return {
      start,
      end,
      panes: open.map((window) => this.byStart.get(window.start) ?? this.open(window)),
      missed: windows[windows.length - open.length - 1]?.end,
    }
  }

  /** A record counts in those of its windows that are open. Rejecting it would lose more. */
  private warnOfMissed(end: number): void {
    const [cause, option] =
      end > this.timeline.watermark ? ['a silence', 'idle'] : ['later records', 'lateness']
    this.context.warn({
      code: 'missed-window',
      text: `a record came after ${cause} had closed some of its overlapping windows, and counts only in those that were still open; to count such records in all, raise "${option}"`,
    })
  }

  private open(window: Interval): Own {
    const doubt = this.grid.doubtAt?.(window.start)
    if (doubt !== undefined) this.context.warn({ code: 'ignored-zone', text: doubt })
    const pane = this.panes.open(window)
    this.byStart.set(pane.start, pane)
    this.byEnd.push(pane)
    return pane
  }

  private *closeThrough(time: number, first: Iterable<unknown> = []): Generator<unknown> {
    yield* first
    for (let pane = this.byEnd.top; pane !== undefined && pane.end <= time; pane = this.byEnd.top) {
      this.targets = NO_TARGETS
      this.byEnd.pop()
      this.byStart.delete(pane.start)
      yield* pane.close()
    }
  }
}

function inOrderOfEnd(a: Interval, b: Interval): number {
  return a.end - b.end || a.start - b.start
}
