import { describe, type Warn } from '@keyfold/core/internal'
import { findBody } from '../csv/survey/body.js'
import { remarkText } from '../csv/survey/remarks.js'
import { SubtotalFinder } from '../csv/survey/subtotals.js'
import type { TableSettings } from '../table-options.js'
import { CellReader } from './table-cells.js'
import type { TableLayout } from './table-layout.js'
import {
  filledColumns,
  isBlank,
  MOST_TEXT_CELLS,
  textOf,
  toTextRow,
  type TableRow,
} from './table-row.js'
import { fieldsOf, recordBuilder, recordOf } from './values.js'

const MOST_LEFT_OUT = 32

/** Makes records of the rows below a header, and points out the rows that may be none. */
export class TableBody {
  private readonly readers: readonly CellReader[]
  private readonly build: (values: readonly unknown[]) => Record<string, unknown>
  private readonly values: unknown[] = []
  private readonly subtotals = new SubtotalFinder()
  private readonly columns: ReadonlySet<number>
  /** A row has no extra cell if it ends within `width`, and has nothing in the columns `leftOut`. */
  private readonly leftOut: readonly number[]
  private readonly width: number
  private readonly extras = new Map<number, { name: string; reader: CellReader }>()
  private hasFooterWarning = false
  private hasHeaderWarning = false

  /** `isRead` says whether any step reads a column. Those that none reads get no warnings. */
  constructor(
    private readonly layout: TableLayout,
    private readonly settings: TableSettings,
    private readonly warn: Warn,
    private readonly isRead: (name: string) => boolean,
  ) {
    const { names, columns } = layout
    this.readers = names.map((name, index) => this.readerOf(name, columns[index]!))
    this.build = recordBuilder(names)
    this.columns = new Set(columns)
    // Beyond a wide gap, it is quicker to look at the cells that a row has.
    const near = columns.filter((column, index) => column - index <= MOST_LEFT_OUT)
    this.width = (near.at(-1) ?? -1) + 1
    this.leftOut = [...Array(this.width).keys()].filter((column) => !this.columns.has(column))
  }

  /** The row's record. Only a repeat of the header has none. */
  read(row: TableRow): unknown {
    const { readers, values } = this
    if (this.repeatsHeader(row)) {
      const text = 'the header comes again here; such rows are passed over'
      if (!this.hasHeaderWarning) this.warn({ code: 'header-again', line: row.number, text })
      this.hasHeaderWarning = true
      return undefined
    }
    for (let index = 0; index < readers.length; index++) values[index] = readers[index]!.read(row)
    const subtotal = this.subtotals.add(values, row.number, row.isTotal)
    if (subtotal !== undefined) this.warn(subtotal)
    const record = this.build(values)
    const { cells } = row
    const mayHaveExtras =
      cells.length > this.width || this.leftOut.some((column) => !isBlank(cells[column]))
    return mayHaveExtras ? this.withExtraCells(record, row) : record
  }

  /** Looks at the first records, for what only a column as a whole can show. */
  surveyCells(rows: readonly TableRow[]): void {
    const records = rows.filter((row) => !this.repeatsHeader(row))
    for (const reader of this.readers) reader.survey(records)
  }

  /** Looks for a second table in these rows, and for a footer if the sheet's `lastRow` is known. */
  surveyRows(rows: readonly TableRow[], lastRow?: number): void {
    const { columns, names } = this.layout
    const texts = rows
      .slice(-Math.ceil(MOST_TEXT_CELLS / columns.length))
      .filter((row) => !this.repeatsHeader(row))
      .map((row) => toTextRow(row, columns))
    const warn: Warn = (warning) => {
      if (!this.hasFooterWarning) this.warn(warning)
      this.hasFooterWarning = true
    }
    findBody(texts, names.length, lastRow, warn, names)
  }

  /** Points out totals at the end that only their formula, or the sum of a long column, gave away. */
  finish(lastRow: number, firstRecord: number): void {
    const line = this.subtotals.totalLine
    if (line === undefined || line === firstRecord || this.hasFooterWarning) return
    this.warn({ code: 'footer', line, text: remarkText('totals', lastRow - line + 1) })
  }

  private repeatsHeader({ cells }: TableRow): boolean {
    const { header, columns } = this.layout
    if (header === undefined) return false
    for (const column of columns) {
      const name = header.cells[column] ?? null
      const cell = cells[column] ?? null
      if (name instanceof Date ? textOf(name) !== textOf(cell) : name !== cell) return false
    }
    return true
  }

  /** Adds the cells in columns that were empty in all the first rows. */
  private withExtraCells(record: Record<string, unknown>, row: TableRow): unknown {
    const columns = filledColumns(row).filter((column) => !this.columns.has(column))
    if (columns.length === 0) return record
    const fields = fieldsOf(record)
    for (const column of columns) {
      const { name, reader } = this.extras.get(column) ?? this.addExtra(column, row.number)
      fields.push([name, reader.read(row)])
    }
    return recordOf(fields)
  }

  private addExtra(column: number, line: number): { name: string; reader: CellReader } {
    let name = `column_${column + 1}`
    for (let count = 1; this.layout.names.includes(name); count++)
      name = `column_${column + 1}_${count}`
    if (this.extras.size === 0) {
      const text = `the row has a cell under no name, which is read as ${describe(name)}; rows without such a cell lack that field`
      this.warn({ code: 'spare', line, text })
    }
    const extra = { name, reader: this.readerOf(name, column) }
    this.extras.set(column, extra)
    return extra
  }

  private readerOf(name: string, column: number): CellReader {
    return new CellReader(name, column, this.settings, this.isRead(name) ? this.warn : () => {})
  }
}
