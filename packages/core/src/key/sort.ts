import type { Key, Keyed } from './key-index.js'
import type { Ordering } from './order.js'
import { RadixSorter } from './radix-sort.js'

/** A shorter stretch is sorted faster by comparing. */
const FEWEST = 48

/** How many UTF-16 code units fit in a radix key. */
const UNITS = 4

const DOUBLE = /* @__PURE__ */ new DataView(new ArrayBuffer(8))

/** Positions that are equal on all terms before `term`, and on its first `offset` characters. */
type Stretch = [start: number, end: number, term: number, offset: number]

/** The items in order, stably. */
export function sortByKeys<Item extends Keyed>(items: Item[], ordering: Ordering): Item[] {
  if (items.length < FEWEST) return items.sort((a, b) => ordering.compare(a.key, b.key))
  const columns = ordering.signs.map((_, term) => items.map(({ key }) => key[term]))
  return Array.from(sortColumns(columns, ordering), (position) => items[position]!)
}

/**
 * The positions of rows in order, stably, given a column for each term. Numbers, dates and text are
 * sorted by radix: that reads each value about once, where comparing reads it twenty times, each
 * time from somewhere else in memory. Rows that tie are then sorted by what comes next.
 */
export function sortColumns(
  columns: readonly (readonly unknown[])[],
  ordering: Ordering,
): Uint32Array {
  return new ColumnSorter(columns, ordering).sort()
}

class ColumnSorter {
  private readonly radix: RadixSorter
  private readonly unsorted: Stretch[] = []
  private readonly columns: readonly (readonly unknown[])[]
  private readonly ordering: Ordering

  constructor(columns: readonly (readonly unknown[])[], ordering: Ordering) {
    this.columns = columns
    this.ordering = ordering
    this.radix = new RadixSorter(columns[0]!.length)
  }

  sort(): Uint32Array {
    const { positions } = this.radix
    this.add(0, positions.length, 0, 0)
    for (let next = this.unsorted.pop(); next !== undefined; next = this.unsorted.pop())
      this.sortStretch(...next)
    return positions
  }

  private add(start: number, end: number, term: number, offset: number): void {
    if (end - start < 2 || term === this.columns.length) return
    if (end - start < FEWEST) this.sortByComparing(start, end)
    else this.unsorted.push([start, end, term, offset])
  }

  private sortStretch(start: number, last: number, term: number, offset: number): void {
    const column = this.columns[term]!
    const end = offset === 0 ? this.putMissingLast(column, start, last) : last
    this.add(end, last, term + 1, 0)
    const flip = this.ordering.signs[term]! < 0 ? -1 : 0
    const isText = typeof column[this.radix.positions[start]!] === 'string'
    const outcome = isText
      ? this.keyText(column, start, end, offset, flip)
      : this.keyNumbers(column, start, end, flip)
    if (outcome === 'unfit') return this.sortByComparing(start, end)

    const { radix } = this
    const { high, low } = radix
    radix.sort(start, end)
    for (let first = start, next = start + 1; first < end; first = next++) {
      while (next < end && high[next] === high[first] && low[next] === low[first]) next++
      if (next - first === 1) continue
      if (outcome === 'whole' || this.areAlike(column, first, next))
        this.add(first, next, term + 1, 0)
      else if (outcome === 'more') this.add(first, next, term, offset + UNITS)
      else this.sortByComparing(first, next)
    }
  }

  /** Returns where the missing values start. They come last in both directions. */
  private putMissingLast(column: readonly unknown[], start: number, end: number): number {
    const { positions } = this.radix
    const missing: number[] = []
    let present = start
    for (let index = start; index < end; index++) {
      const position = positions[index]!
      if (column[position] === null) missing.push(position)
      else positions[present++] = position
    }
    positions.set(missing, present)
    return present
  }

  /** Gives each value its bits, changed so that they sort as unsigned integers. */
  private keyNumbers(
    column: readonly unknown[],
    start: number,
    end: number,
    flip: number,
  ): 'whole' | 'unfit' {
    const { positions, high, low } = this.radix
    const areDates = column[positions[start]!] instanceof Date
    for (let index = start; index < end; index++) {
      const value = column[positions[index]!]
      if (areDates ? !(value instanceof Date) : typeof value !== 'number') return 'unfit'
      // Adding zero turns -0 into 0.
      DOUBLE.setFloat64(0, Number(value) + 0)
      const sign = DOUBLE.getInt32(0) >> 31
      high[index] = DOUBLE.getInt32(0) ^ (sign | 0x80000000) ^ flip
      low[index] = DOUBLE.getInt32(4) ^ sign ^ flip
    }
    return 'whole'
  }

  /** Gives each text its next few characters, and tells whether any goes on after them. */
  private keyText(
    column: readonly unknown[],
    start: number,
    end: number,
    offset: number,
    flip: number,
  ): 'more' | 'ended' | 'unfit' {
    const { positions, high, low } = this.radix
    let longest = 0
    for (let index = start; index < end; index++) {
      const text = column[positions[index]!]
      if (typeof text !== 'string') return 'unfit'
      longest = Math.max(longest, text.length)
      high[index] = ((unitAt(text, offset) << 16) | unitAt(text, offset + 1)) ^ flip
      low[index] = ((unitAt(text, offset + 2) << 16) | unitAt(text, offset + 3)) ^ flip
    }
    return longest > offset + UNITS ? 'more' : 'ended'
  }

  private areAlike(column: readonly unknown[], start: number, end: number): boolean {
    const { positions } = this.radix
    const first = column[positions[start]!]
    for (let index = start + 1; index < end; index++)
      if (column[positions[index]!] !== first) return false
    return true
  }

  private sortByComparing(start: number, end: number): void {
    const { positions } = this.radix
    const rows: { position: number; key: Key }[] = []
    for (let index = start; index < end; index++) {
      const position = positions[index]!
      rows.push({ position, key: this.columns.map((column) => column[position]) })
    }
    rows.sort((a, b) => this.ordering.compare(a.key, b.key))
    for (let index = start; index < end; index++) positions[index] = rows[index - start]!.position
  }
}

function unitAt(text: string, index: number): number {
  return index < text.length ? text.charCodeAt(index) : 0
}
