import type { Warn } from '@keyfold/core/internal'
import { findHeader } from '../csv/survey/header.js'
import { headsValues } from '../csv/survey/rows.js'
import type { TableSettings } from '../table-options.js'
import { filledColumns, MOST_TEXT_CELLS, toTextRow, type TableRow } from './table-row.js'

/** Where the table lies in a sheet. */
export interface TableLayout {
  /** The sheet's columns that are fields, in order, and the name of each. */
  readonly columns: readonly number[]
  readonly names: readonly string[]
  /** The index in the sample of the first row that is a record. */
  readonly start: number
  /** The header, if no record could equal it. Tables that were pasted together repeat it. */
  readonly header?: TableRow
}

/** A few empty columns are part of a table. More than this only lead to a stray cell. */
const WIDEST_GAP = 16

/** Finds the header and the columns in the first rows of a sheet, none of which is empty. */
export function layOut(
  sample: readonly TableRow[],
  settings: TableSettings,
  warn: Warn,
): TableLayout {
  const positions = usedColumns(sample, settings.names?.length ?? 0)
  const rows = sample
    .slice(0, Math.ceil(MOST_TEXT_CELLS / positions.length))
    .map((row) => toTextRow(row, positions))
  const { names, start, index } = findHeader(rows, { ...settings, positions }, warn)
  // A title may start further left than its table.
  const left = index === undefined ? 0 : positions.indexOf(usedColumns(sample.slice(index), 0)[0]!)
  const headerText = index === undefined ? undefined : rows[index]!.cells.join()
  const below = rows.slice(start).filter(({ cells }) => cells.join() !== headerText)
  return {
    columns: positions.slice(left, names.length),
    names: names.slice(left),
    start,
    header: index !== undefined && headsValues(rows[index]!, below) ? sample[index] : undefined,
  }
}

/** The columns that hold something, and the narrow gaps between them. There are at least `fewest`. */
function usedColumns(rows: readonly TableRow[], fewest: number): number[] {
  const filled = [...new Set(rows.flatMap(filledColumns))].sort((a, b) => a - b)
  const columns: number[] = []
  for (const column of filled) {
    const next = (columns.at(-1) ?? column - 1) + 1
    const isNear = column - next <= WIDEST_GAP || columns.length + column - next < fewest
    for (let added = isNear ? next : column; added <= column; added++) columns.push(added)
  }
  // Names that are left over belong to empty columns: first to those on the left.
  while (columns.length < fewest) {
    if (columns[0]! > 0) columns.unshift(columns[0]! - 1)
    else columns.push(columns.at(-1)! + 1)
  }
  return columns
}
