import { isNullLike } from '../types/numbers.js'

/** A row that is not empty, as the texts of its cells. */
export interface TextRow {
  readonly cells: readonly string[]
  readonly line: number
  readonly lastLine: number
  /** Absent where there is no quoting, as in a workbook. */
  readonly isQuoted?: readonly boolean[]
  /** Only in a sheet: the rows in which the cells start that are merged down into this one. */
  readonly mergedFrom?: readonly (number | undefined)[]
}

/** How many rows are enough to tell what a column holds. */
export const ENOUGH_ROWS = 200

/** The number of cells up to the last that holds something. */
export function filledWidth({ cells }: TextRow): number {
  return cells.findLastIndex((cell) => cell.trim() !== '') + 1
}

export function filledCount({ cells }: TextRow): number {
  return cells.filter((cell) => cell.trim() !== '').length
}

/** Whether an empty row lies above this one. */
export function isSetOff(rows: readonly TextRow[], index: number): boolean {
  return index > 0 && rows[index]!.line > rows[index - 1]!.lastLine + 1
}

/** A number, an amount, a date or a time: digits, with no letter but those of `1e5` and ISO dates. */
export function isValue(cell: string): boolean {
  return /\d/.test(cell) && !/\p{L}/u.test(cell.replace(/(?<=\d)[eETZ]/g, ''))
}

export function isWord(cell: string): boolean {
  return /\p{L}/u.test(cell) && !isValue(cell) && !isNullLike(cell.trim())
}

/** The cells of a column that hold something, trimmed. */
export function columnOf(rows: readonly TextRow[], index: number): string[] {
  const cells = rows.slice(0, ENOUGH_ROWS).map(({ cells }) => cells[index]?.trim() ?? '')
  return cells.filter((cell) => cell !== '' && !isNullLike(cell))
}

/** Whether a column starts with a value, and nearly all its cells are values. */
export function holdsValues(column: readonly string[]): boolean {
  return isValue(column[0] ?? '') && column.filter(isValue).length >= column.length * 0.8
}

/** The surest sign of a header: a word above a column of values. */
export function headsValues(row: TextRow, below: readonly TextRow[]): boolean {
  return row.cells.some((cell, index) => isWord(cell) && holdsValues(columnOf(below, index)))
}

/** Whether a row has words alone, and heads a column of values. */
export function readsAsHeader(row: TextRow, below: readonly TextRow[]): boolean {
  return !row.cells.some(isValue) && headsValues(row, below)
}

/** The most common number of cells. Of two that are as common, the one that gets there first. */
export function usualWidth(rows: readonly TextRow[]): number {
  const counts = new Map<number, number>()
  let usual = 0
  for (const { cells } of rows) {
    const count = (counts.get(cells.length) ?? 0) + 1
    if (count > (counts.get(usual) ?? 0)) usual = cells.length
    counts.set(cells.length, count)
  }
  return usual
}
