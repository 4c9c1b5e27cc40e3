import { KeyfoldError } from '@keyfold/core'
import type { FormatFile } from '@keyfold/formats/plugin'
import { addressOf } from './addresses.js'
import { fromDays, isoDate, readStyles } from './dates.js'
import { decodeCells } from './decode.js'
import { filledCells, lacksResult, valueOf, type RawCell } from './scan.js'
import type { Sheet } from './workbook.js'

/** Every record has every column, so one stray cell far out could make billions of fields. */
const MOST_CELLS = 50e6

/** The values of a sheet, row by row from row 1. An empty cell is `null`, or missing. */
export async function readCells(sheet: Sheet, file: FormatFile): Promise<unknown[][]> {
  const valueAt = await decodeCells(withinLimit(sheet), sheet)
  const mend = mender(sheet, file)
  const rows: unknown[][] = []
  let index = 0
  for (const cell of filledCells(sheet.cells)) {
    while (rows.length < cell.row) rows.push([])
    const row = rows[cell.row - 1]!
    if (row[cell.column - 1] !== undefined) throw new Error(`it has two cells ${addressOf(cell)}`)
    row[cell.column - 1] = mend(valueAt(index++), cell)
  }
  return rows
}

function* withinLimit({ name, cells }: Sheet): Generator<RawCell> {
  let height = 0
  let width = 0
  for (const cell of filledCells(cells)) {
    height = Math.max(height, cell.row)
    width = Math.max(width, cell.column)
    if (height * width > MOST_CELLS) {
      throw new KeyfoldError(
        'bad-file',
        `the sheet ${JSON.stringify(name)} reaches to ${addressOf(cell)}, and so spans more than ${MOST_CELLS / 1e6} million cells; clear the stray ones, or save it as CSV`,
      )
    }
    yield cell
  }
}

/**
 * The library reads errors and uncalculated formulas as empty without a word, rounds times down so
 * that 10:00 may become 09:59:59.999, and puts times of day on a day in 1899.
 */
function mender(
  sheet: Sheet,
  { options, warn }: FormatFile,
): (value: unknown, cell: RawCell) => unknown {
  const styles = readStyles(sheet.styles ?? '')
  const settledErrors = new Set([options.null].flat())
  let hasUncalculated = false

  return (value, cell) => {
    if (value instanceof Date && cell.type === 'd') return isoDate(valueOf(cell)!)
    const shown = styles[Number(cell.style ?? 0)]
    if (value instanceof Date || (typeof value === 'number' && shown !== undefined))
      return fromDays(Number(valueOf(cell)), shown, sheet.isFrom1904)
    if (value !== null) return value
    if (!hasUncalculated && lacksResult(cell)) {
      hasUncalculated = true
      warn(
        `formulas that have no saved result, as in ${addressOf(cell)}, are read as empty; open the workbook in a spreadsheet program, and save it`,
      )
    }
    const error = cell.type === 'e' ? valueOf(cell) : undefined
    if (error !== undefined && !settledErrors.has(error)) {
      settledErrors.add(error)
      const quoted = JSON.stringify(error)
      warn(
        `the error ${quoted}, as in ${addressOf(cell)}, is read as text; to read it as empty, give`,
        { null: error },
      )
    }
    return error ?? null
  }
}
