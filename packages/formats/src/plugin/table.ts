import { toWarn, type Warn } from '@keyfold/core/internal'
import { warnOfNothingLeft } from '../csv/survey/nothing-left.js'
import { warnOfUnknownColumns } from '../declared-types.js'
import type { FormatFile } from '../format-plugin.js'
import { withRowNumbers } from '../row-numbers.js'
import { readTableSettings, type TableSettings } from '../table-options.js'
import { TableBody } from './table-body.js'
import { layOut } from './table-layout.js'
import { filledColumns, isBlank, textOf, type TableRow } from './table-row.js'

type Cells = readonly unknown[]
type Paths = readonly (readonly string[])[]

/** The header is looked for in this many rows at the top. */
const SAMPLE_ROWS = 2000

/** In a longer sheet, a footer is looked for in at least this many rows at the end. */
const FOOTER_ROWS = 100

const BATCH_ROWS = 200

/** With very many columns, the sample has fewer rows, so that it holds about this many cells. */
const MOST_CELLS = 1e6
const FEWEST_ROWS = 100

/**
 * Batches of records from a grid of cells that have their own types, such as a spreadsheet. Titles,
 * the header, empty rows and the options for tables are treated as in CSV. An empty cell is `null`.
 */
export function* tableRecords(grid: readonly Cells[], file: FormatFile): Generator<unknown[]> {
  const table = new TableReader(file, undefined)
  yield* table.read(grid.map((cells, index) => ({ number: index + 1, cells })))
  yield* table.finish()
}

/**
 * Like {@link tableRecords}, for rows that come in batches. It keeps at most a few thousand of them.
 * With the `paths` that `read` was given, it warns only of the columns that the job reads.
 */
export async function* streamTableRecords(
  batches: AsyncIterable<readonly TableRow[]>,
  file: FormatFile,
  paths?: Paths,
): AsyncGenerator<unknown[]> {
  const table = new TableReader(file, paths)
  for await (const rows of batches) yield* table.read(rows)
  yield* table.finish()
}

class TableReader {
  private readonly settings: TableSettings
  private readonly warn: Warn
  /** The last row so far that holds something. */
  private lastRow = 0
  /** Rows that may turn out to be the footer that the options leave out, from `firstHeld` on. */
  private held: TableRow[] = []
  private firstHeld = 0
  /** Rows that wait to become records: the sample at first, and then a batch. */
  private waiting: TableRow[] = []
  private waitingCells = 0
  /** The latest rows that became records, in which a footer is looked for at the end. */
  private latest: TableRow[] = []
  private firstRecord = 0
  private body: TableBody | undefined

  constructor(
    file: FormatFile,
    private readonly paths: Paths | undefined,
  ) {
    this.settings = readTableSettings(file.options)
    this.warn = ({ line, text, ...rest }) =>
      toWarn(file.warn)({ ...rest, text: line === undefined ? text : [`row ${line}: `, text] })
  }

  *read(rows: readonly TableRow[]): Generator<unknown[]> {
    const { skipLines = 0, skipFooter, comment } = this.settings
    for (const row of rows) {
      if (row.cells.every(isBlank)) continue
      this.lastRow = row.number
      const isComment = comment !== undefined && textOf(row.cells[0]).startsWith(comment)
      if (row.number > skipLines && !isComment) this.held.push(row)
      while ((this.held[this.firstHeld]?.number ?? Infinity) <= row.number - skipFooter) {
        const next = this.held[this.firstHeld++]!
        this.waiting.push(next)
        if (this.body === undefined) this.waitingCells += filledColumns(next).length
        if (this.isFull()) yield* this.flush(false)
      }
      if (this.firstHeld > this.held.length / 2 + BATCH_ROWS) {
        this.held = this.held.slice(this.firstHeld)
        this.firstHeld = 0
      }
    }
  }

  *finish(): Generator<unknown[]> {
    if (this.body === undefined && this.waiting.length === 0) {
      if (this.lastRow > 0) warnOfNothingLeft(this.lastRow, this.settings, this.warn)
      return
    }
    yield* this.flush(true)
    this.body!.finish(this.lastRow, this.firstRecord)
  }

  private isFull(): boolean {
    const { length } = this.waiting
    if (this.body !== undefined) return length >= BATCH_ROWS
    return length >= SAMPLE_ROWS || (length >= FEWEST_ROWS && this.waitingCells >= MOST_CELLS)
  }

  private *flush(isLast: boolean): Generator<unknown[]> {
    const isFirst = this.body === undefined
    const body = (this.body ??= this.readHeader())
    const rows = this.waiting
    this.waiting = []
    if (isFirst) body.surveyCells(rows)
    if (isLast) body.surveyRows([...this.latest, ...rows], this.lastRow)
    else if (isFirst) body.surveyRows(rows)
    this.latest = rows.slice(-FOOTER_ROWS)

    for (let first = 0; first < rows.length; first += BATCH_ROWS) {
      const records: unknown[] = []
      const numbers: number[] = []
      for (const row of rows.slice(first, first + BATCH_ROWS)) {
        const record = body.read(row)
        if (record === undefined) continue
        records.push(record)
        numbers.push(row.number)
      }
      yield withRowNumbers(records, numbers)
    }
  }

  /** Settles the layout from the waiting rows, and leaves only the records among them. */
  private readHeader(): TableBody {
    const { settings, warn, paths } = this
    const layout = layOut(this.waiting, settings, warn)
    warnOfUnknownColumns(settings.types, layout.names, warn)
    this.waiting = this.waiting.slice(layout.start)
    this.firstRecord = this.waiting[0]?.number ?? 0
    const isRead = (name: string): boolean => paths?.some(([first]) => first === name) ?? true
    return new TableBody(layout, settings, warn, isRead)
  }
}
