import type { Warning } from '@keyfold/core/internal'

const LABEL = /total|\bsum(?:me|a)?\b|zwischensumme|gesamt|ergebnis|totaal|итог|[小合总總][计計]/i

/** Finds the first row that adds up the rows above it, and has more records below. */
export class SubtotalFinder {
  /** The line of the first row of totals. Until a number follows, it may be the table's footer. */
  totalLine: number | undefined
  private isDone = false
  private readonly sums: number[] = []

  /** Takes the values of the next row. `isTotal` is for a row that is known to add up others. */
  add(values: readonly unknown[], line: number, isTotal = false): Warning | undefined {
    if (this.isDone) return undefined
    if (this.totalLine === undefined) {
      if (isTotal || (this.addsUp(values) && values.some(isLabel))) this.totalLine = line
      return undefined
    }
    // Totals often have more of their kind below, such as the tax, and those are a footer too.
    if (isTotal || values.some(isLabel) || !values.some((value) => typeof value === 'number'))
      return undefined
    this.isDone = true
    const text =
      'this looks like a row of subtotals, and is read as a record, so a sum counts its numbers twice; leave such rows out with a where step'
    const warning = { code: 'subtotal', line: this.totalLine, text }
    this.totalLine = undefined
    return warning
  }

  /** Whether one of the numbers is the sum of those above it. */
  private addsUp(values: readonly unknown[]): boolean {
    const { sums } = this
    let isSum = false
    for (let index = 0; index < values.length; index++) {
      const value = values[index]
      if (typeof value !== 'number' || value === 0) continue
      const sum = sums[index] ?? 0
      isSum ||= Math.abs(value - sum) <= Math.abs(sum) * 1e-9
      sums[index] = sum + value
    }
    return isSum
  }
}

function isLabel(value: unknown): boolean {
  return typeof value === 'string' && LABEL.test(value)
}
