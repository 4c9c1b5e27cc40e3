import { createScanner } from '../scan/create-scanner.js'
import { LineScanner } from '../scan/line-scanner.js'
import { INCOMPLETE, type Scanner } from '../scan/scanner.js'
import { joinsRows } from '../scan/stray-quotes.js'
import type { Syntax } from '../scan/syntax.js'
import type { TextRow } from './rows.js'

/** The start of an input, from the line at which its table may begin. */
export interface Sample {
  readonly text: string
  /** Whether the input ends here. */
  readonly isWhole: boolean
  readonly firstLine: number
}

export interface SampleRow extends TextRow {
  readonly isQuoted: readonly boolean[]
  /** Whether its quotes made no sense, so that its cells are those of a line without quoting. */
  readonly isMisquoted: boolean
  /** Whether it was read without quoting, although its quote is closed some rows further down. */
  readonly isJoined: boolean
}

/** The sample's rows, without empty ones, comments and lines that fail a pattern. */
export function sampleRows(sample: Sample, syntax: Syntax, most = Infinity): SampleRow[] {
  const { text, isWhole } = sample
  const scanner = createScanner(syntax)
  scanner.load(text)
  const rows: SampleRow[] = []
  for (let position = 0, line = sample.firstLine; position < text.length && rows.length < most;) {
    let next = scanner.scan(position, isWhole)
    const isCutOff = next === INCOMPLETE
    // A quote that is open at the end of the sample must not hide the rows after it.
    if (isCutOff && (scanner.openQuote < 0 || rows.length === 0)) break
    const isMisquoted = next < 0
    const isJoined =
      syntax.isLenient === true &&
      scanner.innerLines > 0 &&
      joinsRows(text.slice(position, next), syntax, rows.at(-1)?.cells.length ?? 0)
    if (isMisquoted || isJoined) next = scanner.scan(position, isWhole, false)
    // More likely, though, the sample ends inside a cell, and the lines that follow are no rows.
    if (next === INCOMPLETE || (isCutOff && text.length - position < position)) break
    const lastLine = line + scanner.innerLines
    if (!scanner.isEmpty() && !(scanner instanceof LineScanner && !scanner.isMatch)) {
      const cells = scanner.cells()
      const isQuoted = quotedCells(scanner, rows.at(-1)?.isQuoted)
      rows.push({ cells, isQuoted, isMisquoted, isJoined, line, lastLine })
    }
    line = lastLine + 1
    position = next
  }
  return rows
}

/** Which cells are quoted. Most rows are like the one before, and share its list. */
function quotedCells(scanner: Scanner, before: readonly boolean[] = []): readonly boolean[] {
  let same = 0
  while (same < scanner.count && before[same] === scanner.isQuoted(same)) same++
  if (same === scanner.count && same === before.length) return before
  return Array.from({ length: scanner.count }, (_, index) => scanner.isQuoted(index))
}
