import { isNullLike } from '../types/numbers.js'
import { columnOf, holdsValues, isValue, isWord, type TextRow } from './rows.js'

/**
 * Whether the row that is taken as the header looks like one more record: some of its cells are
 * like those below them, and none stands out as a name does.
 */
export function looksLikeRecord(header: TextRow, body: readonly TextRow[]): boolean {
  const cells = header.cells.map((cell) => cell.trim())
  if (isRangeOfLabels(cells, body)) return false
  const rows = body.filter((row) => row.cells.join() !== header.cells.join())
  let isAlike = false
  for (const [index, cell] of cells.entries()) {
    if (cell === '' || isNullLike(cell)) continue
    const column = columnOf(rows, index)
    if (holdsValues(column) && !isValue(cell)) return false
    const shapes = column.map(shapeOf)
    const shape = shapeOf(cell)
    if (isWord(cell) && !isMarked(shape) && shapes.length > 1 && shapes.every(isMarked))
      return false
    const isSameShape =
      isMarked(shape) && shapes.filter((s) => s === shape).length * 2 > shapes.length
    const isAmongValues = isValue(cell) && (column.length === 0 || holdsValues(column))
    const isSentence = cells.length === 1 && /\d.*\s.*\s.*\s/.test(cell.slice(0, 200))
    isAlike ||=
      isSameShape || isAmongValues || isSentence || (cells.length > 1 && column.includes(cell))
  }
  return isAlike
}

/** Each run of letters becomes `a`, and each of digits `9`. Only the start counts. */
function shapeOf(cell: string): string {
  return cell
    .slice(0, 100)
    .replace(/\p{L}+/gu, 'a')
    .replace(/\d+/g, '9')
    .slice(0, 12)
}

/** Codes, mail addresses and paths have marks that names seldom have. */
function isMarked(shape: string): boolean {
  return /[9@]|:\/\/|^\.?\//.test(shape)
}

/** `2030,2031` and `,0,1,2` are headers: years or dates above other values, or the columns' numbers. */
function isRangeOfLabels(cells: readonly string[], body: readonly TextRow[]): boolean {
  const isPeriod = (cell: string): boolean =>
    /^(?:1[89]|2[01])\d\d(?:[-/]\d\d?){0,2}$|^\d\d?[/.]\d\d?[/.]\d\d+$/.test(cell)
  if (cells[0] === '' && cells.slice(1).every((cell, index) => cell === `${index}`)) return true
  const valueIndexes = cells.flatMap((cell, index) => (isValue(cell) ? [index] : []))
  return (
    valueIndexes.length > 0 &&
    valueIndexes.every((index) => isPeriod(cells[index]!) && !columnOf(body, index).some(isPeriod))
  )
}
