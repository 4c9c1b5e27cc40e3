import type { Part } from '../engine/divisible.js'
import { allOf } from '../engine/held.js'
import type { Migration } from '../engine/saved-state.js'
import { foldOf } from '../table/fold.js'
import { GroupTable } from '../table/group-table.js'
import type { Group, Grouping } from '../table/grouping.js'
import type { Pane, Panes } from './sized-windows.js'
import type { Interval, Timeline } from './timeline.js'

type ToRow = (group: Group, window: Interval, isFinal: boolean) => unknown

interface Saved {
  readonly groups: readonly Part[]
  readonly changed?: readonly number[]
}

const MOST_WEIGHED = 16

/** One open window, with a group for each of its keys. */
class TablePane implements Pane {
  readonly start: number
  readonly end: number
  readonly table: GroupTable
  /** The rows of the table that have changed since they were last emitted early. */
  changed: Set<number> | undefined

  constructor(
    { start, end }: Interval,
    grouping: Grouping,
    private readonly toRow: ToRow,
  ) {
    this.start = start
    this.end = end
    this.table = new GroupTable(grouping)
  }

  get isEmpty(): boolean {
    return this.table.index.size === 0
  }

  *changes(): Generator<unknown> {
    const rows = [...(this.changed ?? [])].sort((a, b) => a - b)
    this.changed = undefined
    for (const row of rows) yield this.toRow(this.table.groupOf(row), this, false)
  }

  *close(): Generator<unknown> {
    for (const group of this.table.groups()) yield this.toRow(group, this, true)
  }

  save(): Saved {
    return { groups: this.table.save(), ...(this.changed && { changed: [...this.changed] }) }
  }

  load(saved: object, migration: Migration): void {
    const { groups, changed } = saved as Saved
    for (const group of groups) this.table.merge(migration.group(group))
    this.changed = changed && new Set(changed)
  }
}

/** Windows that each reduce their records in a keyed table. */
export function tablePanes(
  grouping: Grouping,
  toRow: ToRow,
  { emitsEarly }: Timeline,
): Panes<TablePane> {
  const fold = foldOf(grouping)
  return {
    open: (window) => new TablePane(window, grouping, toRow),
    add(panes, record) {
      if (panes.length === 1 && !emitsEarly) {
        fold.call(panes[0]!, record)
        return undefined
      }
      const keyed = grouping.read(record)
      for (const { table } of panes) table.check(keyed)
      for (const pane of panes) {
        pane.table.add(keyed)
        if (emitsEarly) (pane.changed ??= new Set()).add(pane.table.open(keyed.key))
      }
      return undefined
    },
    // Weighing thousands of small panes one by one would cost more than filling them.
    held: (panes) =>
      panes.length > MOST_WEIGHED ? [allOf(panes)] : panes.flatMap(({ table }) => table.held()),
  }
}
