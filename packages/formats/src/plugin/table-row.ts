import { dateDetails, isoText } from '@keyfold/core/internal'
import type { TextRow } from '../csv/survey/rows.js'

/** What a cell gives if its column is declared to have a type, such as `00501` for the number 501. */
export interface OtherReading {
  /** `number` also holds for a column that is declared `decimal`. */
  readonly type: 'text' | 'number'
  readonly value: unknown
  /**
   * A warning for a column that has no declared type, given once. It is put between the column's
   * name and the option that declares `type`, so it starts with a verb and may end in "give".
   */
  readonly doubt?: string
}

/** A row of a sheet, whose cells have their own types. */
export interface TableRow {
  /** Counts from 1. Rows come in order, and empty ones may be left out. */
  readonly number: number
  /** By column. An empty cell is `null`, or a hole in the array. */
  readonly cells: readonly unknown[]
  /** By column, for the few cells that have one. */
  readonly otherReadings?: readonly (OtherReading | undefined)[]
  /** By column, for a cell that is merged down into this row: the number of the row where it starts. */
  readonly mergedFrom?: readonly (number | undefined)[]
  /** Whether the file says that the row adds up other rows, as a formula does. */
  readonly isTotal?: boolean
}

export function isBlank(cell: unknown): boolean {
  return cell === null || cell === undefined || (typeof cell === 'string' && cell.trim() === '')
}

/** The columns in which a row holds something. It takes no time for the holes before a stray cell. */
export function filledColumns({ cells }: TableRow): number[] {
  return Object.keys(cells)
    .map(Number)
    .filter((column) => !isBlank(cells[column]))
}

/** A cell as CSV would have it. A date of no stated kind is only its day at midnight. */
export function textOf(cell: unknown): string {
  if (!(cell instanceof Date)) return String((cell as string | number | null | undefined) ?? '')
  const text = isoText(cell) ?? ''
  return dateDetails(cell) === undefined ? text.replace('T00:00:00.000Z', '') : text
}

/** The most cells that are made text at once, however wide or scattered the rows are. */
export const MOST_TEXT_CELLS = 2e6

/** Some columns of a row, for the rules that find a header or a footer in CSV. */
export function toTextRow(row: TableRow, columns: readonly number[]): TextRow {
  const { cells, number, mergedFrom } = row
  const texts = columns.map((column) => {
    const cell = cells[column]
    // A date in the header names its column by the day.
    return cell instanceof Date ? textOf(cell).replace(/T00:00:00$/, '') : textOf(cell)
  })
  return { cells: texts, line: number, lastLine: number, mergedFrom }
}
