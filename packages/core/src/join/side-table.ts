import { allOf, type Held } from '../engine/held.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import type { Side } from './sides.js'

/** A table's content in arrival order. */
export interface SavedSides {
  readonly keys: readonly Key[]
  readonly records: readonly unknown[]
  readonly chains: readonly number[]
}

/**
 * The records of both sides in the order of arrival, found by key.
 *
 * Each key has two chains, numbered `2 * row + side`, and each record points back to the one before
 * it in its chain. Records are linked in only when the other side needs them, so a long stretch of
 * one side is merely appended, and costs no cache miss beyond the lookup that any join makes.
 */
export class SideTable {
  /** By row. */
  readonly keys: Key[] = []
  /** By position. */
  readonly records: unknown[] = []
  private readonly index = new KeyIndex<number>(this.keys)
  /** For each record: its chain, and the position after that of the one before it there, or 0. */
  private chains: Int32Array = new Int32Array(16)
  private earlier: Int32Array = new Int32Array(16)
  /** For each chain: the position after that of its last record, or 0. */
  private ends: Int32Array = new Int32Array(16)
  /** For each chain: what `soleOf` gives. */
  private readonly soles: unknown[] = []
  /** The records from this position on are all of one side, and not linked in yet. */
  private linked = 0

  /** The key's row, made now if it is new. */
  open(key: Key): number {
    return this.index.get(key) ?? this.insert(key)
  }

  /** A quick look for a key of one part, which needs no list. It may miss a key that `open` finds. */
  peek(part: unknown): number | undefined {
    return this.index.root.get(part) as number | undefined
  }

  /** Adds a record, and returns its chain. */
  add(side: Side, row: number, record: unknown): number {
    const position = this.records.length
    const chain = 2 * row + side
    this.linkSideOf(oppositeChain(chain))
    this.chains = grown(this.chains, position + 1)
    this.chains[position] = chain
    this.records.push(record)
    return chain
  }

  chainAt(position: number): number {
    return this.chains[position]!
  }

  /** A chain's only record; `undefined` if it has none, and `null` if it has several. */
  soleOf(chain: number): unknown {
    this.linkSideOf(chain)
    return this.soles[chain]
  }

  /** Where a chain's records are, earliest first. */
  positionsOf(chain: number): number[] {
    this.linkSideOf(chain)
    const positions: number[] = []
    for (let end = this.ends[chain]!; end > 0; end = this.earlier[end - 1]!) positions.push(end - 1)
    return positions.reverse()
  }

  save(): SavedSides {
    const { keys, records } = this
    return { keys, records, chains: records.map((_, position) => this.chainAt(position)) }
  }

  load({ keys, records, chains }: SavedSides): void {
    chains.forEach((chain, position) => {
      this.add(sideOfChain(chain), this.open(keys[chain >> 1]!), records[position])
    })
  }

  held(): Held[] {
    const { keys, records, soles, chains, earlier, ends } = this
    // These only point at records, so each is weighed as a bare slot.
    const slots = { count: soles.length, entries: [0] }
    return [allOf(keys, true), allOf(records), slots, allOf([chains, earlier, ends])]
  }

  private insert(key: Key): number {
    const row = this.keys.push(key) - 1
    this.index.add(row)
    this.soles.push(undefined, undefined)
    this.ends = grown(this.ends, this.soles.length)
    return row
  }

  private linkSideOf(chain: number): void {
    const { linked } = this
    if (linked < this.records.length && sideOfChain(this.chains[linked]!) === sideOfChain(chain))
      this.link()
  }

  private link(): void {
    const { records, chains, ends, soles } = this
    this.earlier = grown(this.earlier, records.length)
    for (let position = this.linked; position < records.length; position++) {
      const chain = chains[position]!
      soles[chain] = ends[chain] === 0 ? records[position] : null
      this.earlier[position] = ends[chain]!
      ends[chain] = position + 1
    }
    this.linked = records.length
  }
}

export function sideOfChain(chain: number): Side {
  return (chain & 1) as Side
}

/** The chain of the same key on the other side. */
export function oppositeChain(chain: number): number {
  return chain ^ 1
}

/** The same numbers, with room for at least `length`. */
function grown(numbers: Int32Array, length: number): Int32Array {
  if (length <= numbers.length) return numbers
  const larger = new Int32Array(length * 2)
  larger.set(numbers)
  return larger
}
