import {
  byRank,
  type Divisible,
  type DivisionFacts,
  type Merger,
  type Part,
  type Piece,
  type Shared,
} from '../engine/divisible.js'
import { allOf, type Held } from '../engine/held.js'
import type { Migration } from '../engine/saved-state.js'
import type { Context, Stage } from '../engine/stage.js'
import { foldOf, type Fold } from './fold.js'
import { GroupTable } from './group-table.js'
import type { Group, Grouping, KeyedValues } from './grouping.js'

/** A rule across groups, such as the set of a pivot's columns. */
export interface SharedRule extends Shared {
  /** Throws to reject the record. */
  check(keyed: KeyedValues): void
  /** Notes a record that was taken. */
  admit(keyed: KeyedValues): void
}

/** Makes the output from all groups, in first-seen order. */
export type Present = (groups: Iterable<Group>) => Iterable<unknown>

interface Saved {
  readonly groups: readonly Part[]
  readonly shared: unknown
}

/** The facts of a step that runs a {@link TableStage}. */
export function tableFacts(
  { canClash }: Grouping,
  keeps: DivisionFacts['keeps'] = 'summaries',
): {
  emits: 'at the end'
  divides: DivisionFacts
} {
  return { emits: 'at the end', divides: { isKeyed: true, keeps: canClash ? 'records' : keeps } }
}

/** Gathers groups until the end of input: `group`, `aggregate`, `pivot` and `top`. */
export class TableStage implements Stage, Divisible {
  readonly divisible: Divisible = this
  readonly afterFlush = 'restates'
  readonly isKeyed = true
  readonly passesLoneParts = true
  readonly compare = byRank
  readonly shared: SharedRule | undefined
  table: GroupTable
  readonly push: Stage['push']
  private readonly grouping: Grouping
  private readonly present: Present
  private readonly context: Context

  /** The default `fold` knows nothing of a `rule`, so whoever gives a rule must give a fold that applies it. */
  constructor(
    grouping: Grouping,
    present: Present,
    context: Context,
    rule?: SharedRule,
    fold: Fold = foldOf(grouping),
  ) {
    this.grouping = grouping
    this.present = present
    this.context = context
    this.shared = rule
    this.table = new GroupTable(grouping)
    this.push = fold
  }

  flush(): Iterable<unknown> {
    return this.present(this.table.groups())
  }

  save(): Saved {
    return { groups: this.table.save(), shared: this.shared?.save() ?? null }
  }

  load(saved: unknown, migration: Migration): void {
    const { groups, shared } = saved as Saved
    for (const part of groups) this.table.merge(migration.group(part))
    this.shared?.merge(shared)
  }

  held(): Held[] {
    return this.table.held()
  }

  divide(firstRank = this.table.nextRank): Piece {
    this.table.nextRank = firstRank
    const take = (): Iterable<Part> => {
      const { table } = this
      this.table = new GroupTable(this.grouping, table.nextRank)
      return table.parts()
    }
    if (this.grouping.canClash) return this.keepApart(take)
    return { push: this.push.bind(this), take, held: () => this.held() }
  }

  openMerger(): Merger {
    const { grouping, context } = this
    let table = new GroupTable(grouping)
    return {
      merge(part) {
        try {
          table.merge(part)
        } catch (thrown) {
          if (part.origin === undefined) throw thrown
          context.reject(thrown, part.origin)
        }
      },
      take() {
        const full = table
        table = new GroupTable(grouping)
        return full.parts()
      },
      held: () => table.held(),
    }
  }

  finish(parts: Iterable<Part>): Iterable<unknown> {
    return this.present(this.loadAll(parts))
  }

  /**
   * The piece of a grouping that can clash, which keeps a part for each record. Whether the record
   * is rejected is known only when its key's parts meet, and by then it must not have been mixed in.
   */
  private keepApart(takeEarlier: () => Iterable<Part>): Piece {
    const { grouping, shared, context } = this
    const parts: Part[] = []
    let rank = this.table.nextRank
    return {
      push(record) {
        const keyed = grouping.read(record)
        shared?.check(keyed)
        const group = grouping.add(grouping.create(keyed.key, rank++), keyed)
        const origin = { record, recordNumber: context.recordNumber() }
        parts.push({ ...grouping.save(group), origin })
        shared?.admit(keyed)
      },
      *take() {
        yield* takeEarlier()
        yield* parts.splice(0)
      },
      held: () => [...this.held(), allOf(parts)],
    }
  }

  private *loadAll(parts: Iterable<Part>): Generator<Group> {
    for (const part of parts) yield this.grouping.load(part)
  }
}
