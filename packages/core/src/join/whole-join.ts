import type { Divisible, Merger, Part, Piece } from '../engine/divisible.js'
import type { Held } from '../engine/held.js'
import { NOTHING, type Context, type Stage } from '../engine/stage.js'
import type { Placed } from '../table/restore-order.js'
import { openSortingMerger } from '../table/sorting-merger.js'
import type { MatchWatcher } from '../watch/match-watcher.js'
import { matchWatcherOf } from './no-match.js'
import { oppositeChain, sideOfChain, SideTable, type SavedSides } from './side-table.js'
import { canMatch, contentOf, pairOf, sideOf, type Matching, type Side } from './sides.js'
import { byName, partsOf, rowsOf } from './sorted-parts.js'

/** A list of a few pairs is quicker than a generator. More are made as the consumer asks. */
const MOST_LISTED = 64

interface Saved {
  readonly table: SavedSides
  readonly shared: unknown
}

/**
 * A join without a time limit, which keeps both sides until the end.
 *
 * A piece of it does not see all the records of a key. It only keeps them, and they are paired
 * when that key's parts have met.
 */
export class WholeJoin implements Stage, Divisible {
  readonly divisible: Divisible = this
  readonly isKeyed = false

  readonly compare = byName
  readonly shared: MatchWatcher
  /** An inner join holds no row back, so it can go on after the end. */
  readonly afterFlush: Stage['afterFlush']
  private table = new SideTable()
  /** The pairs of records that rank below this came out before it was divided. */
  private pairedBelow = 0

  constructor(
    private readonly matching: Matching,
    private readonly context: Context,
  ) {
    this.shared = matchWatcherOf(context)
    this.afterFlush = matching.isOuter.includes(true) ? undefined : 'continues'
  }

  push(record: unknown): unknown {
    const { matching, table, shared } = this
    const side = sideOf(record)
    const own = contentOf(record, side)
    const { selections, read } = matching.keys[side]
    const isSimple = selections.length === 1
    const part = isSimple ? selections[0]!.read(own) : undefined
    let row = isSimple ? table.peek(part) : undefined
    if (row === undefined) {
      const key = isSimple ? [part ?? null] : read(own)
      shared.noteKey(side, key)
      if (!canMatch(key)) return matching.isOuter[side] ? pairOf(side, own, null) : NOTHING
      row = table.open(key)
    }

    const others = oppositeChain(table.add(side, row, own))
    const match = table.soleOf(others)
    if (match === undefined) return NOTHING
    shared.hasMatched = true
    if (match !== null) return pairOf(side, own, match)
    const positions = table.positionsOf(others)
    return this.context.emitAll(
      positions.length > MOST_LISTED
        ? this.pairs(side, own, positions)
        : positions.map((position) => pairOf(side, own, table.records.at(position))),
    )
  }

  *flush(): Generator<unknown> {
    const { table } = this
    const { isOuter } = this.matching
    for (let position = 0; position < table.records.length; position++) {
      const chain = table.chainAt(position)
      const side = sideOfChain(chain)
      if (isOuter[side] && table.soleOf(oppositeChain(chain)) === undefined) {
        yield pairOf(side, table.records.at(position), null)
      }
    }
  }

  save(): Saved {
    return { table: this.table.save(), shared: this.shared.save() }
  }

  load(saved: unknown): void {
    const { table, shared } = saved as Saved
    this.table.load(table)
    this.shared.merge(shared)
  }

  held(): Held[] {
    return this.table.held()
  }

  divide(firstRank = 0): Piece {
    const { matching, shared } = this
    let takenBelow = firstRank
    shared.isDeferred = true
    this.pairedBelow = this.table.records.length
    return {
      push: (record) => {
        const side = sideOf(record)
        const own = contentOf(record, side)
        const key = matching.keys[side].read(own)
        shared.noteKey(side, key)
        if (canMatch(key) || matching.isOuter[side]) this.table.add(side, this.table.open(key), own)
      },
      take: () => {
        const { table } = this
        const parts = partsOf(table, takenBelow)
        this.table = new SideTable()
        takenBelow += table.records.length
        return parts
      },
      held: () => this.held(),
    }
  }

  openMerger(): Merger {
    return openSortingMerger(byName)
  }

  *finish(parts: Iterable<Part>): Generator<Placed> {
    if (yield* rowsOf(parts, this.matching, this.pairedBelow)) this.shared.hasMatched = true
    this.shared.isDeferred = false
  }

  private *pairs(side: Side, own: unknown, positions: readonly number[]): Generator<unknown> {
    for (const position of positions) yield pairOf(side, own, this.table.records.at(position))
  }
}
