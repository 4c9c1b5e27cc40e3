import { allOf, type Held } from '../engine/held.js'
import { KeyIndex, type Key } from '../key/key-index.js'
import { PagedList } from '../collection/paged-list.js'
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
 * Each key has two chains of records, numbered `2 * row + side`. Records are put into their chains
 * only when the other side needs them. So a long stretch of one side is merely appended, and costs
 * no cache miss beyond the lookup that any join makes.
 */
export class SideTable {
  /** By row. */
  readonly keys: Key[] = []
  /** By position. */
  readonly records = new PagedList()
  private readonly index = new KeyIndex<number>(this.keys)
  /** For each record: its chain. */
  private chains = new Int32Array(16)
  /** For each chain: where its one record is, or a list of where its several are. */
  private readonly positions: (number | number[] | undefined)[] = []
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
    if (position === this.chains.length) {
      const larger = new Int32Array(2 * position)
      larger.set(this.chains)
      this.chains = larger
    }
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
  positionsOf(chain: number): readonly number[] {
    this.linkSideOf(chain)
    const found = this.positions[chain] ?? []
    return typeof found === 'number' ? [found] : found
  }

  save(): SavedSides {
    const chains = Array.from(this.chains.subarray(0, this.records.length))
    return { keys: this.keys, records: chains.map((_, at) => this.records.at(at)), chains }
  }

  load({ keys, records, chains }: SavedSides): void {
    chains.forEach((chain, position) => {
      this.add(sideOfChain(chain), this.open(keys[chain >> 1]!), records[position])
    })
  }

  held(): Held[] {
    const { keys, records, soles, chains, positions } = this
    // These only point at records, so each is weighed as a bare slot.
    const slots = { count: soles.length, entries: [0] }
    return [
      allOf(keys, true),
      ...records.pages.map((page) => allOf(page)),
      slots,
      allOf(positions),
      allOf([chains]),
    ]
  }

  private insert(key: Key): number {
    const row = this.keys.push(key) - 1
    this.index.add(row)
    this.soles.push(undefined, undefined)
    this.positions.push(undefined, undefined)
    return row
  }

  private linkSideOf(chain: number): void {
    const { linked } = this
    if (linked < this.records.length && sideOfChain(this.chains[linked]!) === sideOfChain(chain))
      this.link()
  }

  private link(): void {
    const { records, chains, positions, soles } = this
    for (let position = this.linked; position < records.length; position++) {
      const chain = chains[position]!
      const earlier = positions[chain]
      soles[chain] = earlier === undefined ? records.at(position) : null
      if (typeof earlier === 'object') earlier.push(position)
      else positions[chain] = earlier === undefined ? position : [earlier, position]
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
