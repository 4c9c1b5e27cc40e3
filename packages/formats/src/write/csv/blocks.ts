import { NOTHING } from '@keyfold/core/adapter'
import type { Warn } from '@keyfold/core/internal'
import { cellsOf } from '../cells.js'
import { ColumnSet } from '../column-set.js'
import type { CopyPlan } from '../copy/copy-plan.js'
import { CsvCopier } from '../copy/csv-copier.js'
import type { CsvStyle } from './cell-writer.js'
import { CsvLines } from './lines.js'

/** Finished CSV lines, and the columns that they were written under. A thread can send it. */
export interface CsvBlock {
  readonly columns: readonly string[]
  readonly bytes: Uint8Array
}

/** A block is handed on when it has about this many bytes. */
const BLOCK_SIZE = 512 * 1024

/** Turns rows into blocks of CSV lines, under the columns that it has met so far. */
export class CsvBlocks {
  private readonly known = new ColumnSet()
  private lines: CsvLines
  private readonly style: CsvStyle
  private readonly warn: Warn
  private readonly onBlock: (block: CsvBlock) => void
  private readonly copier: CsvCopier | undefined

  constructor(style: CsvStyle, warn: Warn, onBlock: (block: CsvBlock) => void, copying?: CopyPlan) {
    this.copier = copying && new CsvCopier(copying, style)
    this.style = style
    this.warn = warn
    this.onBlock = onBlock
    this.lines = new CsvLines(style, [], warn, this.copier)
  }

  add(rows: readonly unknown[]): void {
    this.copier?.load(rows)
    for (const given of rows) {
      const row = this.lines.copyOrFill(given)
      if (row !== NOTHING && !this.lines.add(row)) this.addWithNewColumns(row)
      else if (this.lines.length >= BLOCK_SIZE) this.flush()
    }
  }

  /** Hands on the lines that are left. */
  flush(): void {
    const { lines } = this
    if (lines.length > 0) this.onBlock({ columns: lines.columns, bytes: lines.take() })
  }

  /**
   * The row gets a block of its own, under its own names. Whoever gathers the blocks then meets new
   * columns just as the rows brought them, however the rows were shared out among threads.
   */
  private addWithNewColumns(row: unknown): void {
    const names = cellsOf(row).map(([name]) => name)
    this.flush()
    this.lines = new CsvLines(this.style, names, this.warn)
    this.lines.add(row)
    this.flush()
    this.known.add(names)
    this.lines = new CsvLines(this.style, this.known.orderedNames(), this.warn, this.copier)
  }
}
