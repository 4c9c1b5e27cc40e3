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
 * it in its chain. Adding a record then touches one place besides the ends of the lists, where an
 * array for each key would cost two more cache misses.
 */
export class SideTable {
  /** By row. */
  readonly keys: Key[] = []
  /** By position. */
  readonly records: unknown[] = []
  private readonly index = new KeyIndex<number>(this.keys)
  /** For each chain: its first record, which is most often its only one. */
  private readonly firsts: unknown[] = []
  /** For each chain: its length, and the position of its last record. */
  private ends: Int32Array = new Int32Array(16)
  /** For each record: its chain, and the position of the record before it there. */
  private links: Int32Array = new Int32Array(16)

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
    const chain = 2 * row + side
    const position = this.records.push(record) - 1
    if (2 * position === this.links.length) this.links = doubled(this.links)
    const { ends, links } = this
    links[2 * position] = chain
    links[2 * position + 1] = ends[2 * chain + 1]!
    ends[2 * chain]!++
    ends[2 * chain + 1] = position
    if (ends[2 * chain] === 1) this.firsts[chain] = record
    return chain
  }

  chainAt(position: number): number {
    return this.links[2 * position]!
  }

  lengthOf(chain: number): number {
    return this.ends[2 * chain]!
  }

  firstOf(chain: number): unknown {
    return this.firsts[chain]
  }

  /** Where a chain's records are, earliest first. */
  positionsOf(chain: number): number[] {
    const positions = new Array<number>(this.lengthOf(chain))
    let position = this.ends[2 * chain + 1]!
    for (let index = positions.length - 1; index >= 0; index--) {
      positions[index] = position
      position = this.links[2 * position + 1]!
    }
    return positions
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
    return [allOf(this.keys, true), allOf(this.records), allOf([this.ends, this.links])]
  }

  private insert(key: Key): number {
    const row = this.keys.push(key) - 1
    this.index.add(row)
    this.firsts.push(undefined, undefined)
    if (4 * row === this.ends.length) this.ends = doubled(this.ends)
    return row
  }
}

export function sideOfChain(chain: number): Side {
  return (chain & 1) as Side
}

/** The chain of the same key on the other side. */
export function oppositeChain(chain: number): number {
  return chain ^ 1
}

function doubled(numbers: Int32Array): Int32Array {
  const larger = new Int32Array(numbers.length * 2)
  larger.set(numbers)
  return larger
}
