import { byRank, type Divisible, type Merger, type Part, type Piece } from '../engine/divisible.js'
import type { Held } from '../engine/held.js'
import { NOTHING, type Context, type Stage } from '../engine/stage.js'
import type { Placed } from '../table/restore-order.js'
import { Arrivals, partOf, partsOf, replay } from './arrivals.js'
import { MatchWatch } from './match-watch.js'
import { oppositeChain, sideOfChain, SideTable, type SavedSides } from './side-table.js'
import { canMatch, contentOf, pairOf, sideOf, type Matching, type Side } from './sides.js'

interface Saved {
  readonly table: SavedSides
  readonly shared: unknown
}

/**
 * A join without a time limit, which keeps both sides until the end.
 *
 * A piece of it does not see all the records of a key. There they wait in a part for each key, and
 * are paired when that key's parts have met.
 */
export class WholeJoin implements Stage, Divisible {
  readonly divisible: Divisible = this
  readonly isKeyed = true
  readonly keepsRecords = true
  readonly compare = byRank
  readonly shared = new MatchWatch()
  private table = new SideTable()
  /** The pairs of records that rank below this came out before it was divided. */
  private pairedBelow = 0

  constructor(
    private readonly matching: Matching,
    private readonly context: Context,
  ) {}

  push(record: unknown): unknown {
    const { matching, table, shared } = this
    const side = sideOf(record)
    const own = contentOf(record, side)
    const key = matching.keys[side].read(own)
    shared.see(side, key)
    if (!canMatch(key)) return matching.isOuter[side] ? pairOf(side, own, null) : NOTHING

    const others = oppositeChain(table.add(side, key, own))
    const count = table.lengthOf(others)
    if (count === 0) return NOTHING
    shared.hasMatched = true
    if (count === 1) return pairOf(side, own, table.lastOf(others))
    return this.context.emitAll(this.pairs(side, own, others))
  }

  *flush(): Generator<unknown> {
    const { table } = this
    const { isOuter } = this.matching
    for (let position = 0; position < table.records.length; position++) {
      const chain = table.chainAt(position)
      const side = sideOfChain(chain)
      if (isOuter[side] && table.lengthOf(oppositeChain(chain)) === 0) {
        yield pairOf(side, table.records[position], null)
      }
    }
    this.shared.report(this.context)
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

  divide(firstRank = this.table.records.length): Piece {
    const { matching, shared } = this
    const arrivals = new Arrivals()
    let rank = firstRank
    this.pairedBelow = this.table.records.length
    const takeEarlier = (): Iterable<Part> => {
      const { table } = this
      this.table = new SideTable()
      return partsOf(table)
    }
    return {
      push(record) {
        const side = sideOf(record)
        const own = contentOf(record, side)
        const key = matching.keys[side].read(own)
        shared.see(side, key)
        if (canMatch(key) || matching.isOuter[side])
          arrivals.merge(partOf(key, [[rank++, side, own]]))
      },
      *take() {
        yield* takeEarlier()
        yield* arrivals.take()
      },
      held: () => [...this.held(), ...arrivals.held()],
    }
  }

  openMerger(): Merger {
    return new Arrivals()
  }

  *finish(parts: Iterable<Part>): Generator<Placed> {
    for (const part of parts) {
      if (yield* replay(part, this.matching, this.pairedBelow)) this.shared.hasMatched = true
    }
    this.shared.report(this.context)
  }

  private *pairs(side: Side, own: unknown, others: number): Generator<unknown> {
    const { table } = this
    for (const position of table.positionsOf(others)) {
      yield pairOf(side, own, table.records[position])
    }
  }
}
