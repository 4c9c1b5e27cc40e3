/**
 * A divided join is a sort-merge join. Its parts each hold some records of one key and side, and are
 * sorted by key. A large part stays on disk until its state is read, so of the records of one key,
 * only the smaller side has to fit in memory.
 */
import { byRank, type Part } from '../engine/divisible.js'
import { keyText } from '../key/key-text.js'
import { Placed } from '../table/restore-order.js'
import type { SideTable } from './side-table.js'
import { canMatch, LEFT, pairOf, RIGHT, type Matching, type Side } from './sides.js'

type PartKey = readonly [name: string, side: Side, count: number]

/** A part's state is a list of these, in the order of the input. */
type Arrival = readonly [rank: number, record: unknown]

const RECORDS_PER_PART = 16_384

/** Stands for every key that can match nothing. */
const KEYLESS = ''

export function byName(a: Part, b: Part): number {
  const [first, second] = [a.key[0] as string, b.key[0] as string]
  return first === second ? byRank(a, b) : first < second ? -1 : 1
}

/** A table's records as sorted parts. The first record has the rank `firstRank`. */
export function* partsOf(table: SideTable, firstRank: number): Generator<Part> {
  const parts: Part[] = []
  for (const [row, key] of table.keys.entries()) {
    const name = canMatch(key) ? keyText(key, -1) : KEYLESS
    for (const side of [LEFT, RIGHT] as const) {
      const positions = table.positionsOf(2 * row + side)
      for (let start = 0; start < positions.length; start += RECORDS_PER_PART) {
        const some = positions.slice(start, start + RECORDS_PER_PART)
        parts.push({ key: [name, side, some.length], rank: firstRank + some[0]!, state: some })
      }
    }
  }
  // Until its turn, a part has only positions, which take far less room than arrivals.
  for (const part of parts.sort(byName)) {
    const positions = part.state as number[]
    yield { ...part, state: positions.map((at): Arrival => [firstRank + at, table.records.at(at)]) }
  }
}

/**
 * The rows that an undivided join would have given, but for the pairs of records that rank below
 * `pairedBelow`. Returns whether any key had a match.
 */
export function* rowsOf(
  parts: Iterable<Part>,
  { isOuter }: Matching,
  pairedBelow: number,
): Generator<Placed, boolean> {
  let hasMatched = false
  for (const ofKey of byKey(parts)) {
    const [name, first] = ofKey[0]!.key as PartKey
    if (name !== KEYLESS && ofKey.some((part) => part.key[1] !== first)) {
      hasMatched = true
      yield* pairsOf(ofKey, pairedBelow)
      continue
    }
    for (const side of [LEFT, RIGHT] as const) {
      for (const [rank, record] of isOuter[side] ? arrivalsOf(ofKey, side) : []) {
        yield new Placed(pairOf(side, record, null), rank, name !== KEYLESS)
      }
    }
  }
  return hasMatched
}

/** The parts of each key. Those without one need not meet, and are given singly. */
function* byKey(parts: Iterable<Part>): Generator<Part[]> {
  let ofKey: Part[] = []
  for (const part of parts) {
    const name = ofKey[0]?.key[0]
    if (name === KEYLESS || (name !== undefined && name !== part.key[0])) {
      yield ofKey
      ofKey = []
    }
    ofKey.push(part)
  }
  if (ofKey.length > 0) yield ofKey
}

/** A pair's place is that of its later record. Pairs of one place come in the order of the earlier. */
function* pairsOf(parts: readonly Part[], pairedBelow: number): Generator<Placed> {
  let surplusOfLeft = 0
  for (const { key } of parts) {
    const [, side, count] = key as PartKey
    surplusOfLeft += side === LEFT ? count : -count
  }
  const [larger, smaller] = surplusOfLeft >= 0 ? ([LEFT, RIGHT] as const) : ([RIGHT, LEFT] as const)
  const others = [...arrivalsOf(parts, smaller)]
  for (const [rank, record] of arrivalsOf(parts, larger)) {
    for (const [otherRank, other] of others) {
      const later = Math.max(rank, otherRank)
      if (later >= pairedBelow) yield new Placed(pairOf(larger, record, other), later)
    }
  }
}

function* arrivalsOf(parts: readonly Part[], side: Side): Generator<Arrival> {
  for (const part of parts) if (part.key[1] === side) yield* part.state as Arrival[]
}
