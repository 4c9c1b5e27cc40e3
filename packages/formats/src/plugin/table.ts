import { describe, option, suggest, toWarn, words, type Warn } from '@keyfold/core/internal'
import { findBody } from '../csv/survey/body.js'
import { findHeader } from '../csv/survey/header.js'
import type { TextRow } from '../csv/survey/rows.js'
import { parseAmount } from '../csv/types/amounts.js'
import type { FormatFile } from '../format-plugin.js'
import { readTableSettings, type TableSettings } from '../table-options.js'
import { recordBuilder } from './values.js'

type Cells = readonly unknown[]

interface Row {
  readonly cells: Cells
  readonly line: number
}

/** The header is looked for in this many rows at the top, and a footer in as many at the end. */
const SAMPLE_ROWS = 2000

const BATCH_ROWS = 500

/**
 * Batches of records from a grid of cells that have their own types, such as a spreadsheet. Titles,
 * the header, empty rows and the options for tables are treated as in CSV. An empty cell is `null`.
 */
export function* tableRecords(grid: readonly Cells[], file: FormatFile): Generator<unknown[]> {
  const settings = readTableSettings(file.options)
  const warn: Warn = ({ line, text, ...rest }) =>
    toWarn(file.warn)({ ...rest, text: line === undefined ? text : [`row ${line}: `, text] })
  const rows = filledRows(grid, settings)
  if (rows.length === 0) return

  // The widest row joins the sample, so that each of its cells gets a name.
  const widest = rows.reduce((most, row) => (widthOf(row.cells) > widthOf(most.cells) ? row : most))
  const width = widthOf(widest.cells)
  const asText = ({ cells, line }: Row): TextRow => ({
    cells: Array.from({ length: width }, (_, index) => textOf(cells[index])),
    line,
    lastLine: line,
  })
  const sample = rows.filter((row, index) => index < SAMPLE_ROWS || row === widest)
  const { names, start } = findHeader(sample.map(asText), settings, warn)
  const body = rows.slice(start)
  const lastLine = rows.at(-1)!.line + settings.skipFooter
  findBody(body.slice(-SAMPLE_ROWS).map(asText), names.length, lastLine, warn)

  for (const [name] of settings.types) {
    if (!names.includes(name))
      warn({
        code: 'unknown-column',
        path: name,
        text: words`${option('type')} names ${describe(name)}, which is no column${suggest(name, names)}`,
      })
  }
  const readers = names.map((name) => cellReader(name, settings, warn))
  const build = recordBuilder(names)
  for (let first = 0; first < body.length; first += BATCH_ROWS) {
    yield body
      .slice(first, first + BATCH_ROWS)
      .map(({ cells, line }) =>
        build(readers.map((read, index) => read(cells[index] ?? null, line))),
      )
  }
}

/** The rows that hold something, without those that the options leave out. */
function filledRows(grid: readonly Cells[], settings: TableSettings): Row[] {
  const { skipLines = 0, skipFooter, comment } = settings
  const end = grid.findLastIndex((cells) => widthOf(cells) > 0) + 1 - skipFooter
  const rows: Row[] = []
  for (let index = skipLines; index < end; index++) {
    const cells = grid[index]!
    const isComment = comment !== undefined && textOf(cells[0]).startsWith(comment)
    if (widthOf(cells) > 0 && !isComment) rows.push({ cells, line: index + 1 })
  }
  return rows
}

/** The number of cells up to the last that holds something. */
function widthOf(cells: Cells): number {
  return cells.findLastIndex((cell) => !isBlank(cell)) + 1
}

function isBlank(cell: unknown): boolean {
  return cell === null || cell === undefined || (typeof cell === 'string' && cell.trim() === '')
}

/** A cell as CSV would have it. A date at midnight is only its day. */
function textOf(cell: unknown): string {
  if (cell instanceof Date) return cell.toISOString().replace('T00:00:00.000Z', '')
  return String((cell as string | number | null | undefined) ?? '')
}

function cellReader(
  name: string,
  { types, nulls, infer, decimal = '.' }: TableSettings,
  warn: Warn,
): (cell: unknown, line: number) => unknown {
  const type = types.find(([column]) => column === name)?.[1]
  let hasWarned = false
  return (cell, line) => {
    if (nulls.length > 0 && nulls.includes(textOf(cell).trim())) return null
    if (type === undefined && infer) return cell
    if (type !== 'number') return cell === null && infer ? null : textOf(cell)
    if (isBlank(cell)) return null
    const isNumber = typeof cell === 'number' || typeof cell === 'bigint'
    const number = isNumber ? cell : parseAmount(textOf(cell), decimal)
    if (number === undefined && !hasWarned) {
      hasWarned = true
      const text = `the column ${describe(name)} is read as numbers, but ${describe(cell)} does not fit, and such cells stay as they are`
      warn({ code: 'misfit-cell', path: name, line, text })
    }
    return number ?? cell
  }
}
