import { badFile, type OtherReading } from '@keyfold/formats/plugin'
import { placeOf } from './addresses.js'
import type { Part } from './part-text.js'

/** A cell that is merged down, from its own row `top` to `bottom`. */
export interface Merge {
  readonly column: number
  readonly top: number
  readonly bottom: number
}

/** A row while it is put together. Its arrays are indexed by column, from 0. */
export interface OpenRow {
  readonly number: number
  readonly cells: unknown[]
  otherReadings: (OtherReading | undefined)[] | undefined
  mergedFrom: (number | undefined)[] | undefined
  isTotal: boolean
}

interface OpenMerge extends Merge {
  readonly value: unknown
  readonly otherReading: OtherReading | undefined
}

const MERGE = /<(?:[\w.-]+:)?mergeCell\s[^<>]*?\bref\s*=\s*["']([A-Z]+\d+):([A-Z]+\d+)["']/g

/** A tag that a chunk cuts off is kept up to this length. */
const LONGEST_TAG = 1000

/** All are held in memory. */
const MOST_MERGES = 5e6

/**
 * The cells that are merged down, with the topmost last. A sheet lists them after all its rows, so
 * this is a pass of its own. It only searches the text, which is many times as fast as parsing it.
 */
export async function findMerges(sheet: Part): Promise<Merge[]> {
  const merges: Merge[] = []
  let rest = ''
  for await (const chunk of sheet()) {
    const text = rest + chunk
    const end = text.lastIndexOf('>') + 1
    rest = text.slice(Math.max(end, text.length - LONGEST_TAG))
    if (!text.includes('mergeCell')) continue
    for (const [, from, to] of text.slice(0, end).matchAll(MERGE)) {
      const { row: top, column } = placeOf(from!)
      const { row: bottom } = placeOf(to!)
      if (bottom > top) merges.push({ column, top, bottom })
    }
    if (merges.length > MOST_MERGES)
      throw badFile(`it has more than ${MOST_MERGES / 1e6} million merged cells; save it as CSV`)
  }
  return merges.sort((a, b) => b.top - a.top)
}

/** Copies each merged cell into the rows below it. A cell that is merged across stays in its first column. */
export class MergeFiller {
  /** By column, so that merges that overlap cannot pile up. */
  private readonly open = new Map<number, OpenMerge>()

  /** It uses up `merges`, which are as `findMerges` gives them. */
  constructor(private readonly merges: Merge[]) {}

  /** Takes each row that holds something, in order. */
  fill(row: OpenRow): void {
    if (this.open.size > 0) this.copyInto(row)
    while ((this.merges.at(-1)?.top ?? Infinity) <= row.number) {
      const merge = this.merges.pop()!
      const index = merge.column - 1
      const value = merge.top === row.number ? row.cells[index] : undefined
      if (value === undefined) continue
      const otherReading = row.otherReadings?.[index]
      this.open.set(index, { ...merge, value, otherReading })
    }
  }

  private copyInto(row: OpenRow): void {
    for (const [index, { top, bottom, value, otherReading }] of this.open) {
      if (bottom < row.number) {
        this.open.delete(index)
        continue
      }
      // This also replaces a value that the merge hides, which Excel does not show.
      row.cells[index] = value
      row.mergedFrom ??= []
      row.mergedFrom[index] = top
      if (otherReading !== undefined) row.otherReadings ??= []
      if (row.otherReadings !== undefined) row.otherReadings[index] = otherReading
    }
  }
}
