import { isNullLike } from '../types/numbers.js'
import {
  columnOf,
  ENOUGH_ROWS,
  filledCount,
  holdsValues,
  isValue,
  isWord,
  type TextRow,
} from './rows.js'

const MOST_MERGED_ROWS = 3

/**
 * Whether the row that is taken as the header looks like one more record: some of its cells are
 * like those below them, and none stands out as a name does.
 */
export function looksLikeRecord(header: TextRow, body: readonly TextRow[]): boolean {
  if (isRangeOfLabels(header, body)) return false
  const headerText = header.cells.join()
  const rows = body.slice(0, ENOUGH_ROWS).filter((row) => row.cells.join() !== headerText)
  let isAlike = false
  for (const [index, untrimmed] of header.cells.entries()) {
    const cell = untrimmed.trim()
    if (cell === '' || isNullLike(cell)) continue
    const column = columnOf(rows, index)
    if (standsOut(cell, column)) return false
    // In a file of one column, a word that comes twice says little, and a sentence much.
    isAlike ||=
      isLike(cell, column) ||
      (header.cells.length === 1
        ? /\d.*\s.*\s.*\s/.test(cell.slice(0, 200))
        : column.filter((other) => other === cell).length * 20 > column.length)
  }
  return isAlike
}

/** Whether the first row below the header holds units, or years below a heading that spans them. */
export function continuesHeader(header: TextRow, body: readonly TextRow[]): boolean {
  const [first, ...below] = body
  if (first === undefined || below.length < 2) return false
  const hasSpan = header.cells.slice(1, -1).some((cell) => cell.trim() === '')
  if (first.cells.some(isValue)) return hasSpan && isRangeOfLabels(first, below)
  const units = first.cells.filter(
    (cell, index) =>
      /[\p{L}\p{Sc}%]/u.test(cell) &&
      !isNullLike(cell.trim()) &&
      holdsValues(columnOf(below, index)),
  )
  return (
    units.length > 1 || (units.length === 1 && first.cells.length > 1 && filledCount(first) === 1)
  )
}

/** The last row of a sheet that a name in the header is merged down into, if there is one. */
export function endOfMergedHeader(header: TextRow, body: readonly TextRow[]): TextRow | undefined {
  // With a number or a date, the header may be a record whose group is merged down.
  if (header.cells.some(isValue)) return undefined
  const end = body.findLastIndex(({ mergedFrom }) => mergedFrom?.some((top) => top! <= header.line))
  // A cell that reaches further, or to the end, is a label beside the table.
  return end < MOST_MERGED_ROWS && end < body.length - 1 ? body[end] : undefined
}

function standsOut(cell: string, column: readonly string[]): boolean {
  if (holdsValues(column)) return !isValue(cell)
  const isPlainWord = isWord(cell) && !isMarked(shapeOf(cell))
  return isPlainWord && column.length > 1 && column.map(shapeOf).every(isMarked)
}

function isLike(cell: string, column: readonly string[]): boolean {
  if (/^[-+]?[\d.,]*\d(?:e[-+]?\d+)?$/i.test(cell))
    return column.length === 0 || holdsValues(column)
  if (column.length === 0) return isValue(cell)
  // `code1` names a column of `A1` and `B2`, but is one of `code2` and `code3`.
  const stem = /^(\p{L}{2,}|\p{Ll})[ _]?\d\d?$/u.exec(cell)?.[1] ?? ''
  const shape = shapeOf(cell)
  const alike = column.filter((other) => shapeOf(other) === shape && other.startsWith(stem))
  return isMarked(shape) && alike.length * 2 > column.length
}

/** Each run of letters becomes `a`, and each of digits `9`. Only the start counts. */
function shapeOf(cell: string): string {
  const shape = cell
    .slice(0, 100)
    .replace(/\p{L}+/gu, 'a')
    .replace(/\d+/g, '9')
  return shape.slice(0, shape.startsWith('9') ? 4 : 12)
}

/** Codes, mail addresses and paths have marks that names seldom have. */
function isMarked(shape: string): boolean {
  return /[9@]|:\/\/|^\.?\//.test(shape)
}

/** `2030,2031` and `,0,1,2` are headers: years or dates above other values, or the columns' numbers. */
function isRangeOfLabels(row: TextRow, body: readonly TextRow[]): boolean {
  const cells = row.cells.map((cell) => cell.trim())
  if (cells[0] === '' && cells.slice(1).every((cell, index) => cell === `${index}`)) return true
  const valueIndexes = cells.flatMap((cell, index) => (isValue(cell) ? [index] : []))
  // A few counts may lie among the years by chance.
  const isLabel = (index: number): boolean => {
    const column = columnOf(body, index)
    return isPeriod(cells[index]!) && column.filter(isPeriod).length * 2 <= column.length
  }
  return valueIndexes.length > 0 && valueIndexes.every(isLabel)
}

function isPeriod(cell: string): boolean {
  return /^(?:1[89]|2[01])\d\d(?:[-/]\d\d?){0,2}$|^\d\d?[/.]\d\d?[/.]\d\d+$/.test(cell)
}
