import type { Warn, Warning } from '@keyfold/core/internal'
import { parseAmount } from '../types/amounts.js'
import { DECIMALS } from '../types/numbers.js'
import type { TextRow } from './rows.js'

const LABEL =
  /total(?:e?s|[eit])?(?![a-z])|\bsum(?:me|a)?\b|zwischensumme|gesamt|ergebnis|totaal|итог|[小合总總][计計]/i

/** The first group of a table with subtotals ends within this many rows of CSV, if it is to be found. */
const MOST_ROWS = 2000

const SUBTOTAL =
  'this looks like a row of subtotals, and is read as a record, so a sum counts its numbers twice; leave such rows out with a where step'

export function isTotalsLabel(value: unknown): boolean {
  return typeof value === 'string' && LABEL.test(value)
}

/** Points out the first row of subtotals in a sample of CSV. */
export function warnOfSubtotals(rows: readonly TextRow[], warn: Warn): void {
  const top = rows.slice(0, MOST_ROWS)
  if (!top.some(({ cells }) => cells.some(isTotalsLabel))) return
  for (const mark of DECIMALS) {
    const finder = new SubtotalFinder()
    for (const { cells, line } of top) {
      const values = cells.map((cell) =>
        cell.trim() === '' ? null : (parseAmount(cell, mark) ?? cell),
      )
      const warning = finder.add(values, line)
      if (warning !== undefined) return warn(warning)
    }
  }
}

/** Finds the first row that adds up the rows above it, and has more records below. */
export class SubtotalFinder {
  /** The line of the first row of totals. Until a record follows, it may be the table's footer. */
  totalLine: number | undefined
  private isDone = false
  private readonly sums: number[] = []
  /** How many rows it has seen, and how many cells the last of them filled. */
  private rows = 0
  private filled = 0

  /** Takes the values of the next row. `isTotal` is for a row that is known to add up others. */
  add(values: readonly unknown[], line: number, isTotal = false): Warning | undefined {
    if (this.isDone) return undefined
    const { totalLine } = this
    if (totalLine === undefined) {
      if (isTotal || (this.addsUp(values) && values.some(isTotalsLabel))) this.totalLine = line
      return undefined
    }
    const hasNumber = values.some((value) => typeof value === 'number')
    if (isTotal || !hasNumber || values.some(isTotalsLabel)) return undefined
    this.isDone = true
    this.totalLine = undefined
    return { code: 'subtotal', line: totalLine, text: SUBTOTAL }
  }

  /**
   * Whether the row has sums of the numbers above. One may be chance, as 1 + 2 = 3 in a column of ids,
   * so two of these must hold as well: all its numbers are sums, several rows lie above it, and it
   * leaves more cells empty than the row before.
   */
  private addsUp(values: readonly unknown[]): boolean {
    const { sums } = this
    let filled = 0
    let numbers = 0
    let matches = 0
    for (let index = 0; index < values.length; index++) {
      const value = values[index]
      if (value !== null) filled++
      if (typeof value !== 'number' || value === 0) continue
      const sum = sums[index] ?? 0
      numbers++
      if (Math.abs(value - sum) <= slackOf(sum, this.rows)) matches++
      sums[index] = sum + value
    }
    const isSum =
      matches > 0 &&
      [matches === numbers, this.rows > 1, filled < this.filled].filter(Boolean).length >= 2
    this.rows++
    this.filled = filled
    return isSum
  }
}

/** How far a total may be from the sum of its rows. An export rounds each amount to cents by itself. */
function slackOf(sum: number, rows: number): number {
  return Number.isInteger(sum) ? 0 : Math.min(0.005 * (rows + 1), Math.abs(sum) / 1000)
}
