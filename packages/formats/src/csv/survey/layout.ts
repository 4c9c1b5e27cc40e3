import { KeyfoldError } from '@keyfold/core'
import { option, words, type Warn, type Wording } from '@keyfold/core/internal'
import { UNDECODABLE } from '../../parser.js'
import type { ReadSettings } from '../../read-options.js'
import { groupNames } from '../../table-options.js'
import { NO_DELIMITER, type Syntax } from '../scan/syntax.js'
import { findBody } from './body.js'
import { commentStarts, tableStart } from './comments.js'
import { detectSeparation } from './delimiter.js'
import { findHeader } from './header.js'
import { readWithBestQuoting } from './quoting.js'
import { repeatsHeader, type Remark } from './remarks.js'
import { filledWidth, headsValues, type TextRow } from './rows.js'
import { sampleRows, type Sample, type SampleRow } from './sample.js'
import { warnOfSubtotals } from './subtotals.js'

/** How one input is laid out: all that is needed to read its cells as text. */
export interface Layout extends Syntax {
  readonly names: readonly string[]
  /** The names of unnamed last columns that are empty in the sample. Few rows will have these. */
  readonly spareNames: readonly string[]
  readonly hasHeader: boolean
  /** How many lines come before the first record. */
  readonly headerLines: number
  /** The header's cells, if no record could equal them. Files that were joined repeat them. */
  readonly headerCells?: readonly string[]
  /** Whether cells were padded for the eye, as the header shows. */
  readonly isPadded: boolean
  /** The kinds of row that get a warning. */
  readonly remarks: readonly Remark[]
}

/** A layout, and the sampled rows that are surely records. */
export interface SampledLayout {
  readonly layout: Layout
  readonly rows: readonly TextRow[]
}

const REMARKS: readonly Remark[] = ['totals', 'note', 'comment']

/** Lines of text leave nothing to guess. */
export function layOutLines(sample: Sample, { pattern, comment }: ReadSettings): SampledLayout {
  const layout: Layout = {
    delimiter: NO_DELIMITER,
    pattern,
    comment,
    names: pattern === undefined ? ['line'] : groupNames(pattern),
    spareNames: [],
    hasHeader: false,
    headerLines: sample.firstLine - 1,
    isPadded: false,
    remarks: [],
  }
  return { layout, rows: sampleRows(sample, layout) }
}

/** Works out the layout of CSV or TSV. There is none if the input holds no row at all. */
export function layOutTable(
  sample: Sample,
  isTsv: boolean,
  lastLine: number | undefined,
  settings: ReadSettings,
  warn: Warn,
): SampledLayout | undefined {
  const isTopSettled = settings.skipLines !== undefined || settings.comment !== undefined
  const starts = isTopSettled ? [sample] : commentStarts(sample, warn)
  const uncommented = starts.at(-1)!
  const separation = detectSeparation(uncommented, isTsv, settings, warn)
  const reading = readWithBestQuoting(uncommented, separation, settings)
  const { syntax, doubt } = reading
  const start = tableStart(starts, syntax, reading.rows, settings.header !== false)
  const rows = start === uncommented ? reading.rows : sampleRows(start, syntax)
  if (rows.length === 0) {
    if (sample.isWhole) return undefined
    const reason = words`no whole row is near its start; close a quote that is left open, or pass over other lines with ${option('skipLines')}`
    throw new KeyfoldError('bad-file', reason, { line: start.firstLine })
  }
  if (doubt !== undefined) warn({ code: 'quoting', text: doubt })

  const found = findHeader(rows, { ...settings, delimiter: syntax.delimiter }, warn)
  const { names, spareNames, start: first } = found
  const header = found.index === undefined ? undefined : rows[found.index]
  const isSound = (row: SampleRow): boolean => !row.isMisquoted || syntax.isLenient === true
  if (header !== undefined) checkHeader(header, isSound(header))
  const sound = rows.slice(first).filter(isSound)
  const unrepeated = sound.filter((row) => !repeatsHeader(row.cells, header?.cells ?? []))
  const hasDistinctHeader = header !== undefined && headsValues(header, unrepeated)
  const below = hasDistinctHeader ? unrepeated : sound
  const body = findBody(below, names.length, lastLine, warn, names)
  warnOfSubtotals(body.rows, warn)
  const hasOnlyRemarks = sample.isWhole && below.length > 0 && body.rows.length === 0
  if (hasOnlyRemarks) {
    const text = words`no row from here on looks like a record of this table, but all are read as such; if it is no table, give ${option('format', 'lines')}`
    warn({ code: 'short-row', line: below[0]!.line, text })
  }
  const layout: Layout = {
    ...syntax,
    names,
    spareNames,
    hasHeader: header !== undefined,
    headerLines: rows[first - 1]?.lastLine ?? start.firstLine - 1,
    headerCells: hasDistinctHeader ? header.cells : undefined,
    isPadded:
      isPadded(header ?? rows[0]!) &&
      below.length > 0 &&
      below.every((row) => isPadded(row) || filledWidth(row) < 2),
    remarks: hasOnlyRemarks ? [] : REMARKS.filter((remark) => !body.usualRemarks.includes(remark)),
  }
  const fits = (row: TextRow): boolean =>
    row.cells.length <= names.length || filledWidth(row) <= names.length
  return { layout, rows: (hasOnlyRemarks ? below : body.rows).filter(fits) }
}

function checkHeader({ cells, line }: SampleRow, isSound: boolean): void {
  const refuse = (reason: Wording): never => {
    throw new KeyfoldError('bad-file', reason, { line })
  }
  if (cells.some((cell) => cell.includes('\0') || cell.includes(UNDECODABLE)))
    refuse(
      words`the header is not readable text; give ${option('encoding')}, or ${option('format')} if it is not CSV`,
    )
  if (!isSound)
    refuse(
      words`the header has a quote that is not closed, or text after one; give ${option('quote', 'none')}, or ${option('format', 'lines')} if it is not CSV`,
    )
}

/** Whether there is a space beside each delimiter between two unquoted values. */
function isPadded({ cells, isQuoted }: SampleRow): boolean {
  const isBare = (index: number): boolean => !isQuoted[index] && cells[index] !== ''
  const joints = cells
    .slice(1)
    .flatMap((cell, before) =>
      isBare(before + 1) ? [cell.startsWith(' ') || cells[before]!.endsWith(' ')] : [],
    )
  return joints.every(Boolean) && (joints.length > 0 || cells.length > 1)
}
