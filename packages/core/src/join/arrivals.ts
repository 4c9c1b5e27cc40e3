import type { Merger, Part } from '../engine/divisible.js'
import { allOf, type Held } from '../engine/held.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import { Placed } from '../table/restore-order.js'
import { sideOfChain, type SideTable } from './side-table.js'
import { canMatch, LEFT, otherSide, pairOf, RIGHT, type Matching, type Side } from './sides.js'

/** A record of a divided join. A part's state is a list of these, in the order of the input. */
type Arrival = readonly [rank: number, side: Side, record: unknown]

/** Records that can match nothing get a part each. Together, they could be too large for memory. */
export function partOf(key: Key, arrivals: Arrival[]): Part {
  const [rank] = arrivals[0]!
  return { key: [...key, canMatch(key) ? null : rank], rank, state: arrivals }
}

/** A part for each key of a table. */
export function* partsOf(table: SideTable): Generator<Part> {
  for (const [row, key] of table.keys.entries()) {
    const arrivals = table
      .positionsOf(2 * row + LEFT)
      .concat(table.positionsOf(2 * row + RIGHT))
      .sort((a, b) => a - b)
      .map((at): Arrival => [at, sideOfChain(table.chainAt(at)), table.records[at]])
    yield partOf(key, arrivals)
  }
}

/** One part for each key, with all its records so far. */
export class Arrivals implements Merger {
  private index = new KeyIndex<Part>()
  private parts: Part[] = []

  merge({ key, rank, state }: Part): void {
    const known = this.index.get(key)
    if (known === undefined) {
      const part = { key, rank, state }
      this.index.add(part)
      this.parts.push(part)
      return
    }
    for (const arrival of state as Arrival[]) (known.state as Arrival[]).push(arrival)
  }

  take(): Part[] {
    const { parts } = this
    this.index = new KeyIndex()
    this.parts = []
    return parts
  }

  held(): Held[] {
    return [allOf(this.parts, true)]
  }
}

/**
 * The rows that a key's records would have given in an undivided join, but for the pairs of those
 * that rank below `pairedBelow`. Returns whether the key had a match.
 */
export function* replay(
  { key, state }: Part,
  { isOuter }: Matching,
  pairedBelow: number,
): Generator<Placed, boolean> {
  const arrivals = state as Arrival[]
  const seen: [unknown[], unknown[]] = [[], []]
  for (const [rank, side, own] of arrivals) {
    seen[side].push(own)
    if (rank < pairedBelow) continue
    for (const other of seen[otherSide(side)]) yield new Placed(pairOf(side, own, other), rank)
  }
  if (seen[LEFT].length > 0 && seen[RIGHT].length > 0) return true
  const waitsForEnd = key.at(-1) === null
  for (const [rank, side, own] of arrivals) {
    if (isOuter[side]) yield new Placed(pairOf(side, own, null), rank, waitsForEnd)
  }
  return false
}
