import { KeyfoldError } from '@keyfold/core'
import { describe } from '@keyfold/core/internal'
import { UNDECODABLE, type Warn } from '../parser.js'
import { inferTypes, parseNumber, type ColumnType, type Decimal } from './numbers.js'
import { nextLineStart } from './scanner.js'
import { detectDelimiter, sampleRows, type Row } from './sample.js'

/** All that is needed to read the rows of one file. It is plain data, so it can go to a worker. */
export interface Dialect {
  readonly delimiter: string
  readonly names: readonly string[]
  /** Absent if every cell is to stay text. */
  readonly types: readonly ColumnType[] | undefined
  /** Whether cells were padded for the eye, as the header shows. */
  readonly isPadded: boolean
  /** How many lines come before the first record. */
  readonly headerLines: number
}

/** What the user has settled. */
export interface CsvSettings {
  readonly isTsv: boolean
  readonly delimiter?: string
  readonly decimal?: Decimal
  readonly skipLines?: number
  readonly infer: boolean
  /** Columns that stay text here because they do in another file of the same job. */
  readonly textColumns: readonly string[]
}

/** Works out how a file is written, from its start. There is no dialect if it holds no row at all. */
export function detectDialect(
  sample: string,
  isWhole: boolean,
  settings: CsvSettings,
  warn: Warn,
): Dialect | undefined {
  const declared = /^"?sep=(.)"?[,;\t]*(?=[\r\n])/i.exec(sample)?.[1]
  const skipped = settings.skipLines ?? (declared === undefined ? 0 : 1)
  const text = sample.slice(skipLines(sample, skipped))
  const delimiter = settings.delimiter ?? declared ?? detectDelimiter(text, isWhole, settings.isTsv)
  const rows = sampleRows(text, isWhole, delimiter)
  const headerAt = settings.skipLines === undefined ? findHeader(rows) : 0
  const header = rows[headerAt]
  if (header === undefined) {
    if (isWhole) return undefined
    throw new KeyfoldError(
      'bad-file',
      'no whole header row is near its start; is a quote left open?',
      { line: skipped + 1 },
    )
  }
  const line = skipped + header.line
  if (header.isMisquoted)
    throw new KeyfoldError(
      'bad-file',
      'the header has a quote that is not closed, or text after one; give --from if it is not CSV',
      { line },
    )
  if (header.cells.some((cell) => cell.includes('\0') || cell.includes(UNDECODABLE))) {
    throw new KeyfoldError(
      'bad-file',
      'the header is not readable text; give --encoding, or --from if it is not CSV',
      { line },
    )
  }
  if (headerAt > 0) {
    warn({
      topic: 'title',
      line,
      text: `this line is taken as the header, and ${describe(rows[0]!.cells.join(delimiter))} above it as a title; if it is none, give --skip-lines 0`,
    })
  }
  const last = rows.at(-1)!
  if (
    isWhole &&
    last !== header &&
    /^(?:(?:grand )?totals?|sum|summe|gesamt):?$/i.test(last.cells[0]!.trim())
  ) {
    warn({
      topic: 'total',
      line: skipped + last.line,
      text: 'this looks like a row of totals, and is read as a record; a where step can leave it out',
    })
  }
  const body = rows
    .slice(headerAt + 1)
    .filter((row) => !row.isMisquoted)
    .map(({ cells }) => cells)
  const width = body.reduce(
    (most, cells) => Math.max(most, filledWidth(cells)),
    filledWidth(header.cells),
  )
  const names = nameColumns(header.cells.slice(0, width), warn)
  const fitting = body.filter((cells) => filledWidth(cells) <= names.length)
  return {
    delimiter,
    names,
    types: settings.infer
      ? inferTypes(names, fitting, { ...settings, delimiter }, warn)
      : undefined,
    isPadded:
      isPadded(header) &&
      body.length > 0 &&
      rows
        .slice(headerAt + 1)
        .every((row) => row.isMisquoted || isPadded(row) || filledWidth(row.cells) < 2),
    headerLines: skipped + header.lastLine,
  }
}

/** Where the text goes on after this many lines. */
export function skipLines(text: string, count: number): number {
  let position = 0
  for (let line = 0; line < count && position < text.length; line++)
    position = nextLineStart(text, position, true)
  return position
}

/** The number of cells up to the last that holds something. */
function filledWidth(cells: readonly string[]): number {
  return cells.findLastIndex((cell) => cell.trim() !== '') + 1
}

/** Whether there is a space beside each delimiter between two unquoted values. */
function isPadded({ cells, isQuoted }: Row): boolean {
  const isBare = (index: number): boolean => !isQuoted[index] && cells[index] !== ''
  const joints = cells
    .slice(1)
    .flatMap((cell, before) =>
      isBare(before + 1) ? [cell.startsWith(' ') || cells[before]!.endsWith(' ')] : [],
    )
  return joints.every(Boolean) && (joints.length > 0 || cells.length > 1)
}

/** A title is narrower than the table, and what follows it reads like a header. */
function findHeader(rows: readonly Row[]): number {
  const hasNumber = ({ cells }: Row): boolean =>
    cells.some((cell) => (parseNumber(cell, '.') ?? parseNumber(cell, ',')) !== undefined)
  const widths = rows.slice(0, 200).map(({ cells }) => filledWidth(cells))
  const typical = widths.toSorted((a, b) => a - b)[Math.floor(widths.length * 0.75)] ?? 0
  const first = widths.findIndex((width) => width >= typical)
  if (first <= 0) return 0
  const isSetOff = rows[first]!.line > rows[first - 1]!.lastLine + 1
  // `name,,` above numbers is a header with empty names, not a title that a spreadsheet padded.
  const isOneCell = rows
    .slice(0, first)
    .every(({ cells }, index) => (hasNumber(rows[first]!) ? cells.length : widths[index]!) <= 1)
  const startsWithName = parseNumber(rows[first]!.cells[0]!, '.') === undefined
  const headsNumbers = !hasNumber(rows[first]!) && rows.slice(first + 1).some(hasNumber)
  return headsNumbers || (startsWithName && (isOneCell || isSetOff) && first < rows.length - 1)
    ? first
    : 0
}

/** Trims the names, and gives every column one of its own. */
function nameColumns(cells: readonly string[], warn: Warn): string[] {
  const given = cells.map((cell) => cell.trim())
  const taken = new Set(given)
  const repeats = new Map<string, number>()
  return given.map((name, index) => {
    let count = repeats.get(name) ?? 0
    let unique = name === '' ? `column_${index + 1}` : name
    if (name !== '' && count === 0) count = 1
    else while (taken.has(unique)) unique = `${name || `column_${index + 1}`}_${++count}`
    repeats.set(name, count)
    taken.add(unique)
    if (name !== '' && unique !== name) {
      warn({
        topic: `name ${name}`,
        text: `the header repeats ${describe(name)}; column ${index + 1} is read as ${describe(unique)}`,
      })
    }
    return unique
  })
}
