import { describe, option, words, type Warn } from '@keyfold/core/internal'
import type { TableSettings } from '../../table-options.js'
import { continuesHeader, endOfMergedHeader, looksLikeRecord } from './header-doubt.js'
import { nameColumns } from './names.js'
import { filledWidth, readsAsHeader, type TextRow } from './rows.js'
import { countTitleRows } from './titles.js'

export interface Header {
  readonly names: readonly string[]
  /** The names of unnamed last columns in which the sample has nothing. */
  readonly spareNames: readonly string[]
  /** The index of the header's row, if there is one. */
  readonly index?: number
  /** The index of the first row that is a record. */
  readonly start: number
}

export interface HeaderSettings extends Pick<
  TableSettings,
  'header' | 'names' | 'skipLines' | 'delimiter'
> {
  /** The paths that the steps read. Whoever names a column knows that there is a header. */
  readonly needed?: readonly (readonly string[])[]
  /** Only for a sheet, of which some columns are left out: the index in it of each cell of the rows. */
  readonly positions?: readonly number[]
}

/** A failed download leaves a web page under the name of the data. */
const MARKUP = /^\s*<(?:!doctype|html|\?xml)\b/i

/** Finds the header among the first rows of a table, and names the columns. */
export function findHeader(rows: readonly TextRow[], settings: HeaderSettings, warn: Warn): Header {
  if (settings.header === false || rows.length === 0) {
    if (settings.names !== undefined && settings.skipLines === undefined) warnOfHeader(rows, warn)
    return {
      ...nameCells(settings.names ?? [], rows, Infinity, warn, settings.positions),
      start: 0,
    }
  }
  const index = settings.skipLines === undefined ? countTitleRows(rows) : 0
  const header = rows[index]!
  const start = index + (isUnderline(rows[index + 1]) ? 2 : 1)
  const body = rows.slice(start)
  const { line } = header
  if (index > 0) {
    const title = describe(rows[0]!.cells.slice(0, filledWidth(rows[0]!)).join(' '))
    const text = words`this line is taken as the header, and ${title} above it as ${index > 1 ? 'the start of ' : ''}a title; confirm that with ${option('skipLines', line - 1)}, or give ${option('skipLines', rows[0]!.line - 1)}`
    warn({ code: 'title', line, text })
  }
  const isText = settings.positions === undefined
  if (isText && settings.header === undefined && MARKUP.test(rows[0]!.cells[0]!)) {
    const text = words`it looks like HTML or XML, but is read as a table; ${option('format', 'lines')} reads its lines as text`
    warn({ code: 'header', text })
  }
  const isKnown = settings.needed?.some(([name]) => header.cells.some((c) => c.trim() === name))
  const mergedEnd = endOfMergedHeader(header, body)
  const records = mergedEnd === undefined ? body : body.slice(body.indexOf(mergedEnd) + 1)
  if (settings.header === undefined && isKnown !== true && looksLikeRecord(header, records)) {
    const text = words`this line is taken as the header, but looks like a record; give ${option('header', false)} if it is one, or ${option('header', true)} if it is not`
    const forLog = words`; a log is read with ${option('format', 'lines')} or ${option('pattern')}`
    warn({ code: 'header', line, text: isText ? [text, forLog] : text })
  }
  const cells = withMissingName(header, body, settings.delimiter, warn)
  const named = nameCells(cells, body, cells.length, warn, settings.positions)
  if (settings.header === undefined && (mergedEnd !== undefined || continuesHeader(header, body))) {
    const { line } = body[0]!
    const { lastLine } = mergedEnd ?? body[0]!
    const text = words`this line is read as a record, but looks like a second line of the header; pass over both with ${option('skipLines', lastLine)} and ${option('names', named.names)}, or give ${option('header', true)} if it is a record`
    warn({ code: 'header', line, text })
  }
  return { ...named, index, start }
}

/** Names are often given to replace a header, which would then be a record. */
function warnOfHeader([first, ...below]: readonly TextRow[], warn: Warn): void {
  if (first === undefined || !readsAsHeader(first, below)) return
  const text = words`this line is read as a record, but looks like a header; pass over it with ${option('skipLines', first.lastLine)}, or give ${option('skipLines', first.line - 1)} if it is a record`
  warn({ code: 'header', line: first.line, text })
}

/** Databases' shells and Markdown draw a line under the header. */
function isUnderline(row: TextRow | undefined): boolean {
  const text = row?.cells.join(' ') ?? ''
  return /^[-=─+:| ]+$/.test(text) && /[-=─]{3}/.test(text) && !row?.isQuoted?.includes(true)
}

/** Names as many columns as have a name or, up to `most`, hold something. */
function nameCells(
  given: readonly string[],
  body: readonly TextRow[],
  most: number,
  warn: Warn,
  positions: readonly number[] | undefined,
): Pick<Header, 'names' | 'spareNames'> {
  let width = given.findLastIndex((cell) => cell.trim() !== '') + 1
  let length = given.length
  for (const row of body) {
    if (row.cells.length <= width) continue
    width = Math.max(width, Math.min(most, filledWidth(row)))
    length = Math.max(length, Math.min(most, row.cells.length))
  }
  const names = nameColumns(
    Array.from({ length }, (_, index) => given[index] ?? ''),
    warn,
    positions,
  )
  return { names: names.slice(0, width), spareNames: names.slice(width) }
}

/** The header's cells, and an empty one more if every row has one more. */
function withMissingName(
  header: TextRow,
  body: readonly TextRow[],
  delimiter: string | undefined,
  warn: Warn,
): readonly string[] {
  const { cells, line } = header
  const width = cells.length + 1
  const isShort =
    cells.length > 1 &&
    body.length > 1 &&
    body.every((row) => row.cells.length === width) &&
    body.some((row) => filledWidth(row) === width)
  if (!isShort) return cells
  const isFirst = hasRowNames(header, body)
  if (!isFirst && delimiter === ',' && body.every(endsInSplitCell)) return cells
  const padded = isFirst ? ['', ...cells] : [...cells, '']
  const names = option(
    'names',
    nameColumns(padded, () => {}),
  )
  const text = words`every row has one cell more than the header, so the ${isFirst ? 'first' : 'last'} column is taken to have no name; to name the columns yourself, give ${option('skipLines', header.lastLine)} with ${names}`
  warn({ code: 'unnamed', line, text })
  return padded
}

/** `1,5` and `Smith, John` are one cell each, that should have been quoted. */
function endsInSplitCell({ cells }: TextRow): boolean {
  return /^-?\d+,\d+$|, /.test(cells.slice(-2).join())
}

/** R writes a quoted name before each row, and none for that column in its quoted header. */
function hasRowNames(header: TextRow, body: readonly TextRow[]): boolean {
  if (header.isQuoted?.every(Boolean) !== true) return false
  const labels = new Set(body.flatMap((row) => (row.isQuoted?.[0] === true ? [row.cells[0]] : [])))
  const isCounted = body.every((row, index) => row.cells[0] === `${index + 1}`)
  return labels.size === body.length && (isCounted || body[0]!.isQuoted?.at(-1) === false)
}
