import { INCOMPLETE, RowScanner } from './scanner.js'

/** A file is judged by its first lines, up to either limit, wherever its chunks happen to end. */
export const SAMPLE_LINES = 10_000
export const SAMPLE_LENGTH = 1_000_000

/** In order of preference, where all else is equal. */
const DELIMITERS = ['\t', ';', ',', '|']
const ROWS_FOR_DELIMITER = 100

/** A row of the sample. Lines count from the sample's first. */
export interface Row {
  readonly cells: readonly string[]
  readonly isQuoted: readonly boolean[]
  readonly isMisquoted: boolean
  readonly line: number
  readonly lastLine: number
}

/** The sample's rows, without blank ones. */
export function sampleRows(
  text: string,
  isWhole: boolean,
  delimiter: string,
  most = Infinity,
): Row[] {
  const scanner = new RowScanner(delimiter)
  scanner.load(text)
  const rows: Row[] = []
  for (let position = 0, line = 1; position < text.length && rows.length < most;) {
    let next = scanner.scan(position, isWhole)
    // A quote that is open at the end of the sample must not hide the rows after it.
    if (next === INCOMPLETE && (scanner.openQuote < 0 || rows.length === 0)) break
    const isMisquoted = next < 0 && delimiter !== '\t'
    if (next < 0) next = scanner.scan(position, true, false)
    const lastLine = line + scanner.innerLines
    if (!scanner.isEmptyFrom(0)) {
      rows.push({
        cells: scanner.cells(),
        isQuoted: scanner.isQuoted.slice(),
        isMisquoted,
        line,
        lastLine,
      })
    }
    line = lastLine + 1
    position = next
  }
  return rows
}

/** The delimiter that splits the largest share of rows, and splits them the most alike. */
export function detectDelimiter(text: string, isWhole: boolean, isTsv: boolean): string {
  let best = { delimiter: isTsv ? '\t' : ',', score: 0 }
  if (isTsv && text.includes('\t')) return best.delimiter
  for (const delimiter of DELIMITERS) {
    const score = text.includes(delimiter)
      ? scoreRows(sampleRows(text, isWhole, delimiter, ROWS_FOR_DELIMITER))
      : 0
    if (score > best.score) best = { delimiter, score }
  }
  return best.delimiter
}

function scoreRows(rows: readonly Row[]): number {
  const widths = rows.map(({ cells, isMisquoted }) => (isMisquoted ? 0 : cells.length))
  const first = widths.findIndex((width) => width > 1)
  const split = widths.filter((width) => width > 1)
  // Unless it is in the first row, a mark in a few rows is just part of their text.
  if (first < 0 || (first > 0 && (split.length < 2 || split.length * 2 <= widths.length - first)))
    return 0
  const width = split.toSorted((a, b) => a - b)[split.length >> 1]!
  const alike = split.filter((each) => each === width).length
  // Shares, not counts: a wrong delimiter finds more rows, as it takes quoted cells apart.
  return (split.length * 1e9 + alike * 1e6) / rows.length + Math.min(width, 999)
}
