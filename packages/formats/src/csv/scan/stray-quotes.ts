import { splitLines } from './line-ends.js'
import type { Syntax } from './syntax.js'

/**
 * Whether a row of several lines seems to be several rows, joined by two stray quotes: its first
 * line and most others have as many cells as the table. Where quoting is the rule, two such lines
 * could be chance, so it takes three.
 */
export function joinsRows(rowText: string, syntax: Syntax, width: number): boolean {
  if (width < 2 || syntax.gap !== undefined || syntax.trustsQuotes === true) return false
  const isRow = (line: string): boolean => line.split(syntax.delimiter).length === width
  const first = rowText.slice(0, rowText.search(/[\r\n]/))
  // Beside another quoted cell, a quote is no stray.
  const opened = first.split(syntax.delimiter).filter((cell) => cell[0] === syntax.quote)
  if (!isRow(first) || opened.length !== 1) return false
  const lines = splitLines(rowText).filter((line) => line !== '')
  const rows = lines.filter(isRow).length
  return rows >= (syntax.isLenient === true ? 2 : 3) && rows * 2 > lines.length
}
