import { describe, option, words, type Wording } from '@keyfold/core/internal'
import type { TableSettings } from '../../table-options.js'
import type { Separation, Syntax } from '../scan/syntax.js'
import { usualWidth } from './rows.js'
import { sampleRows, type Sample, type SampleRow } from './sample.js'

/** The table that one syntax gives. */
export interface QuotedSample {
  readonly syntax: Syntax
  readonly rows: readonly SampleRow[]
  /** What to tell the user, if the syntax is a guess that could be wrong. */
  readonly doubt?: Wording
}

/**
 * Reads the sample with the quote and escape that give the most consistent table. Standard CSV
 * quoting gives way only to one that does better, so a clean file is scanned once.
 */
export function readWithBestQuoting(
  sample: Sample,
  separation: Separation,
  settings: TableSettings,
  most?: number,
): QuotedSample {
  const read = (quote: string, escape: string | undefined): QuotedSample => {
    const syntax: Syntax = {
      ...separation,
      quote: quote === 'none' ? undefined : quote,
      escape,
      comment: settings.comment,
      trustsQuotes: settings.quote !== undefined,
      isLenient: separation.delimiter === '\t' && settings.quote === undefined,
    }
    return { syntax, rows: sampleRows(sample, syntax, most) }
  }
  const readEscaped = (quote: string): QuotedSample => {
    const plain = read(quote, settings.escape)
    const hasQuote = sample.text.includes(`\\${quote}`)
    const mayEscape = hasQuote || sample.text.includes(`\\${separation.delimiter}`)
    if (settings.escape !== undefined || !mayEscape || countMisfits(plain) === 0) return plain
    const escaped = read(quote, '\\')
    if (countMisfits(escaped) >= countMisfits(plain)) return plain
    const doubt = words`a backslash is read as an escape; confirm that with ${option('escape', '\\')}, or give ${option('escape', '"')}`
    return hasQuote ? escaped : { ...escaped, doubt }
  }

  let best = readEscaped(settings.quote ?? '"')
  if (settings.quote === undefined && sample.text.includes("'") && best.rows.some(hasSingleQuotes))
    best = chooseQuote(best, readEscaped("'"))
  if (best.rows.some((row) => row.isJoined)) best = trustIfProven(sample, best, most)
  const faults = best.rows.filter((row) => row.isMisquoted).length
  if (faults === 0 || best.syntax.quote === undefined) return best

  // One fault is more likely damage than a dialect, except in TSV.
  const isLenient = best.syntax.isLenient === true
  const wellQuoted = best.rows.filter((row) => row.isQuoted.includes(true)).length
  if (settings.escape === undefined && faults > 1 && !isLenient) {
    const loose = read(best.syntax.quote, 'none')
    const doubt = words`quotes inside its quoted cells are not written twice, and are read as they stand; confirm that with ${option('escape', 'none')}, or give ${option('quote', 'none')}`
    if (countMisfits(loose) === 0 && loose.rows.length === best.rows.length)
      return { ...loose, doubt }
  }
  if (settings.quote !== undefined || faults < wellQuoted) return best
  const bare = read('none', settings.escape)
  const doubt = words`its quotes do not pair up as in CSV, and are read as part of the text; confirm that with ${option('quote', 'none')}, or give ${option('quote', '"')}`
  if (isLenient) {
    if (countMisfits(bare) > countMisfits(best) - faults) return best
    return best.rows.some((row) => row.isJoined) ? { ...bare, doubt } : bare
  }
  return faults > 1 && countMisfits(bare) === 0 ? { ...bare, doubt } : best
}

/** How many rows are misquoted, or differ in width from most. */
export function countMisfits({ rows }: QuotedSample): number {
  const width = usualWidth(rows)
  return rows.filter((row) => row.isMisquoted || row.cells.length !== width).length
}

/** TSV that writes a quote twice, and makes sense throughout, has no stray quotes. */
function trustIfProven(sample: Sample, wary: QuotedSample, most: number | undefined): QuotedSample {
  const syntax = { ...wary.syntax, trustsQuotes: true }
  const trusting = { syntax, rows: sampleRows(sample, syntax, most) }
  const isProof = ({ cells, isQuoted }: SampleRow): boolean =>
    cells.some((cell, index) => isQuoted[index] === true && cell.includes(syntax.quote!))
  return countMisfits(trusting) === 0 && trusting.rows.some(isProof) ? trusting : wary
}

function hasSingleQuotes({ cells, isQuoted }: SampleRow): boolean {
  return cells.some((cell, index) => !isQuoted[index] && cell.trimStart().startsWith("'"))
}

/** Single quotes win if they give a better table, or as good a one with a whole column in them. */
function chooseQuote(double: QuotedSample, single: QuotedSample): QuotedSample {
  const [header, ...body] = single.rows
  const gain = countMisfits(double) - countMisfits(single)
  if (header === undefined || gain < 0 || single.rows.some((row) => row.isMisquoted)) return double
  const hasQuotedColumn = header.cells.some((_, index) => {
    const filled = body.filter((row) => (row.cells[index] ?? '') !== '')
    return filled.length > 0 && filled.every((row) => row.isQuoted[index])
  })
  const hasQuotedHeader = header.isQuoted.includes(true)
  const hasDoubleQuotes = double.rows.some((row) => row.isQuoted.includes(true))
  const hasInnerQuote = body.some(({ cells, isQuoted }) =>
    cells.some((cell, index) => isQuoted[index] === true && cell.includes("'")),
  )
  const isQuoting = hasQuotedHeader || hasQuotedColumn || hasInnerQuote
  if (gain === 0 && (hasDoubleQuotes || !isQuoting)) return double
  const joinsLines = single.rows.length < double.rows.length
  if (hasQuotedHeader || (gain > 0 && !joinsLines)) return single
  const doubt = words`${describe("'")} is read as the quote around cells; confirm that with ${option('quote', "'")}, or give ${option('quote', '"')}`
  return { ...single, doubt }
}
