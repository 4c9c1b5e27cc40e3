import { allOf, type Held } from '../engine/held.js'
import {
  byRank,
  NOTHING,
  type Context,
  type Divisible,
  type Part,
  type Shared,
  type Stage,
} from '../engine/stage.js'
import { GroupTable } from './group-table.js'
import type { Group, Grouping, Reading } from './grouping.js'

/** A rule across groups, such as the set of a pivot's columns. */
export interface Guard extends Shared {
  /** Throws to reject the record. */
  check(reading: Reading): void
  /** Notes a record that was taken. */
  admit(reading: Reading): void
}

/** Makes the output from all groups, in first-seen order. */
export type Present = (groups: Iterable<Group>) => Iterable<unknown>

interface Saved {
  readonly groups: readonly Part[]
  readonly shared: unknown
}

/** Gathers groups until the end of input: `group`, `aggregate`, `pivot` and `top`. */
export class TableStage implements Stage, Divisible {
  readonly divisible: Divisible = this
  readonly isKeyed = true
  readonly compare = byRank
  readonly shared: Guard | undefined
  table: GroupTable
  readonly push: Stage['push']
  /**
   * Once divided, a grouping that can clash keeps a part for each record. Whether the record is
   * rejected is known only when its key's parts meet, and by then it must not have been mixed in.
   */
  private unmixed: Part[] | undefined
  private readonly grouping: Grouping
  private readonly present: Present
  private readonly context: Context

  constructor(grouping: Grouping, present: Present, context: Context, guard?: Guard) {
    this.grouping = grouping
    this.present = present
    this.context = context
    this.shared = guard
    this.table = new GroupTable(grouping)
    this.push =
      guard === undefined && !grouping.canClash
        ? grouping.fold
        : (record) => this.pushWithCare(record)
  }

  get keepsRecords(): boolean {
    return this.grouping.canClash
  }

  private pushWithCare(record: unknown): unknown {
    const { grouping, shared, table, unmixed } = this
    const reading = grouping.read(record)
    shared?.check(reading)
    if (unmixed === undefined) {
      table.check(reading)
      table.add(reading)
    } else {
      const group = grouping.add(grouping.create(reading.key, table.nextRank++), reading)
      const origin = { record, recordNumber: this.context.recordNumber() }
      unmixed.push({ ...grouping.save(group), origin })
    }
    shared?.admit(reading)
    return NOTHING
  }

  flush(): Iterable<unknown> {
    return this.present(this.table.groups())
  }

  save(): Saved {
    return { groups: this.table.save(), shared: this.shared?.save() ?? null }
  }

  load(saved: unknown): void {
    const { groups, shared } = saved as Saved
    for (const part of groups) this.table.merge(part)
    this.shared?.merge(shared)
  }

  held(): Held[] {
    return [...this.table.held(), allOf(this.unmixed ?? [])]
  }

  divide(firstRank?: number): void {
    if (this.grouping.canClash) this.unmixed ??= []
    this.table.nextRank = firstRank ?? this.table.nextRank
  }

  *take(): Generator<Part> {
    const { table } = this
    const unmixed = this.unmixed?.splice(0) ?? []
    this.table = new GroupTable(this.grouping, table.nextRank)
    for (const group of table.groups()) yield this.grouping.save(group)
    yield* unmixed
  }

  merge(part: Part): void {
    if (this.unmixed !== undefined) return void this.unmixed.push(part)
    try {
      this.table.merge(part)
    } catch (thrown) {
      if (part.origin === undefined) throw thrown
      this.context.reject(thrown, part.origin)
    }
  }

  finish(parts: Iterable<Part>): Iterable<unknown> {
    return this.present(this.loadAll(parts))
  }

  private *loadAll(parts: Iterable<Part>): Generator<Group> {
    for (const part of parts) yield this.grouping.load(part)
  }
}
