import { allOf, type Held } from '../engine/held.js'
import type { Part } from '../engine/divisible.js'
import { NOTHING, type Context, type Stage } from '../engine/stage.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { foldOf, type Fold } from '../table/fold.js'
import { GroupTable } from '../table/group-table.js'
import type { Grouping } from '../table/grouping.js'
import { Heap } from '../value/heap.js'
import type { Grid } from './grid.js'
import type { Interval, Timeline, ToWindowRow } from './timeline.js'

/** One open window, with a group for each of its keys. */
interface Pane extends Interval {
  readonly table: GroupTable
}

/** The open panes for every time from `start` to `end`. */
interface Targets extends Interval {
  readonly panes: readonly Pane[]
}

interface Saved {
  readonly latest: number
  readonly idledThrough: number
  readonly panes: readonly (Interval & { readonly groups: readonly Part[] })[]
}

const MOST_WEIGHED = 16
const NO_TARGETS: Targets = { start: Infinity, end: -Infinity, panes: [] }

/** Tumbling and hopping windows. A record costs the same however many keys are open. */
export class SizedWindows implements Stage {
  readonly deadline: Stage['deadline']
  private readonly fold: Fold
  private readonly byStart = new Map<number, Pane>()
  private readonly byEnd = new Heap<Pane>((a, b) => a.end - b.end || a.start - b.start)
  /** Those of the last record, which are nearly always those of the next. */
  private targets = NO_TARGETS
  /** Windows that end by this time were closed by `idle`, ahead of the watermark. */
  private idledThrough = -Infinity

  constructor(
    private readonly grouping: Grouping,
    private readonly grid: Grid,
    private readonly timeline: Timeline,
    private readonly toRow: ToWindowRow,
    private readonly context: Context,
  ) {
    this.fold = foldOf(grouping)
    if (timeline.followsClock) this.deadline = () => timeline.deadline(this.byEnd.top?.end)
  }

  push(record: unknown): unknown {
    const { grouping, timeline } = this
    const time = timeline.timeOf(record)
    if (time < this.targets.start || time >= this.targets.end) this.targets = this.targetsAt(time)
    const { panes } = this.targets
    if (panes.length === 1) this.fold.call(panes[0]!, record)
    else {
      const reading = grouping.read(record)
      for (const { table } of panes) table.check(reading)
      for (const { table } of panes) table.add(reading)
    }
    timeline.advance(time)
    const { watermark } = timeline
    return this.byEnd.top!.end > watermark
      ? NOTHING
      : this.context.emitAll(this.closeThrough(watermark))
  }

  tick(now: number): Iterable<unknown> {
    if (!this.timeline.tick(now)) return this.closeThrough(this.timeline.watermark)
    // Records stamped by the clock are never late: after a silence, they open their window anew.
    for (const { end, table } of this.timeline.isStamped ? [] : this.byEnd.items) {
      if (table.keys.length > 0) this.idledThrough = Math.max(this.idledThrough, end)
    }
    return this.flush()
  }

  flush(): Iterable<unknown> {
    return this.closeThrough(Infinity)
  }

  save(): Saved {
    const panes = this.byEnd.items.map(({ start, end, table }) => ({
      start,
      end,
      groups: table.save(),
    }))
    return { latest: this.timeline.latest, idledThrough: this.idledThrough, panes }
  }

  load(saved: unknown): void {
    const { latest, idledThrough, panes } = saved as Saved
    this.timeline.latest = latest
    this.idledThrough = idledThrough
    for (const pane of panes) {
      const { table } = this.open(pane)
      for (const group of pane.groups) table.merge(group)
    }
  }

  held(): Held[] {
    const panes = this.byEnd.items
    // Weighing thousands of small panes one by one would cost more than filling them.
    return panes.length > MOST_WEIGHED ? [allOf(panes)] : panes.flatMap(({ table }) => table.held())
  }

  private targetsAt(time: number): Targets {
    const { start, end, windows } = this.grid(time)
    const last = windows.at(-1)
    if (last === undefined || Number.isNaN(new Date(last.end).getTime())) {
      throw new KeyfoldError('invalid', `no window holds the time ${new Date(time).toISOString()}`)
    }
    const closedThrough = Math.max(this.timeline.watermark, this.idledThrough)
    const open = windows.filter((window) => window.end > closedThrough)
    if (open.length === 0) throw this.timeline.late(time, last.end)
    return {
      start,
      end,
      panes: open.map((window) => this.byStart.get(window.start) ?? this.open(window)),
    }
  }

  private open({ start, end }: Interval): Pane {
    const pane = { start, end, table: new GroupTable(this.grouping) }
    this.byStart.set(start, pane)
    this.byEnd.push(pane)
    return pane
  }

  private *closeThrough(time: number): Generator<unknown> {
    this.targets = NO_TARGETS
    for (let pane = this.byEnd.top; pane !== undefined && pane.end <= time; pane = this.byEnd.top) {
      this.byEnd.pop()
      this.byStart.delete(pane.start)
      for (const group of pane.table.groups()) yield this.toRow(group, pane)
    }
  }
}
