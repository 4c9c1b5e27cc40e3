import { DECIMALS, parseNumber, type Decimal } from '../types/numbers.js'
import type { TextRow } from './rows.js'

/** Without a label that says so, a sum of fewer numbers than this could be chance. */
const FEWEST_UNLABELLED = 5

const LABEL = /total|\bsum|gesamt/i

/** Whether the last row adds up a column of the rows above it, whatever language its label is in. */
export function endsInSum(rows: readonly TextRow[]): boolean {
  const last = rows.at(-1)
  if (last === undefined) return false
  const above = rows.slice(0, -1)
  const lacksName = ({ cells }: TextRow): boolean => (cells[0] ?? '').trim() === ''
  const isLabelled =
    last.cells.some((cell) => LABEL.test(cell)) || (lacksName(last) && !above.some(lacksName))
  const fewest = isLabelled ? 2 : FEWEST_UNLABELLED
  return last.cells.some((cell, index) =>
    DECIMALS.some((mark) => countAddends(cell, above, index, mark) >= fewest),
  )
}

/** How many positive numbers of a column add up to `cell`, or 0 if they give another sum. */
function countAddends(
  cell: string,
  rows: readonly TextRow[],
  index: number,
  mark: Decimal,
): number {
  const total = parseNumber(cell, mark)
  if (total === undefined || total <= 0) return 0
  const slack = total * 1e-9
  let sum = 0
  let count = 0
  for (const { cells } of rows) {
    const number = parseNumber(cells[index] ?? '', mark) ?? 0
    sum += number
    // In a long table, this ends the search after a few rows.
    if (number < 0 || sum > total + slack) return 0
    if (number > 0) count++
  }
  return sum >= total - slack ? count : 0
}
