import { describe, option, words, type Warn } from '@keyfold/core/internal'
import type { ReadSettings } from '../../read-options.js'
import type { Separation } from '../scan/syntax.js'
import { countMisfits, readWithBestQuoting, type QuotedSample } from './quoting.js'
import { usualWidth } from './rows.js'
import type { Sample, SampleRow } from './sample.js'
import { detectSpaces, spacesAsAsked } from './spaces.js'

/** In order of preference, where all else is equal. */
const DELIMITERS = ['\t', ';', ',', '|']

/** These count only where none of the others splits the header, and they split every row alike. */
const RARE_DELIMITERS = ['\x1f', '\x01', '^', '~', '¦', ':']

const ROWS_FOR_DELIMITER = 100

/** What lies between cells: the choice that gives the most consistent table, with its best quoting. */
export function detectSeparation(
  sample: Sample,
  isTsv: boolean,
  settings: ReadSettings,
  warn: Warn,
): Separation {
  const read = (delimiter: string, gap?: 1 | 2): QuotedSample =>
    readWithBestQuoting(sample, { delimiter, gap }, settings, ROWS_FOR_DELIMITER)
  const readEach = (delimiters: string[]): QuotedSample[] =>
    delimiters
      .filter((each) => each !== settings.quote && each !== settings.escape)
      .filter((each) => sample.text.includes(each))
      .map((each) => read(each))

  if (settings.delimiter === ' ') return spacesAsAsked(read)
  if (settings.delimiter !== undefined) return { delimiter: settings.delimiter }
  if (isTsv && sample.text.includes('\t')) return { delimiter: '\t' }

  const [best, second] = readEach(DELIMITERS)
    .map((reading) => ({ reading, score: scoreOf(reading) }))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score)
  const { delimiter } = best?.reading.syntax ?? { delimiter: isTsv ? '\t' : ',' }
  if (second !== undefined && second.score === best!.score && delimiter !== '\t') {
    const other = second.reading.syntax.delimiter
    const text = words`${describe(delimiter)} is taken as the delimiter, but ${describe(other)} fits as well; settle it with ${option('delimiter', delimiter)} or ${option('delimiter', other)}`
    warn({ code: 'delimiter', text })
  }
  if (best !== undefined && best.reading.rows[0]!.cells.length > 1) return { delimiter }

  const rare = readEach(RARE_DELIMITERS).find(isRareTable)?.syntax.delimiter
  if (rare === undefined) {
    const onDoubt = best === undefined ? warn : () => {}
    return detectSpaces(read, settings, warn, onDoubt) ?? { delimiter }
  }
  const text = words`${describe(rare)} is taken as the delimiter; confirm that with ${option('delimiter', rare)}, or give ${option('delimiter', ',')} for one column`
  warn({ code: 'delimiter', text })
  return { delimiter: rare }
}

/**
 * A delimiter that splits every row alike beats one that does not. After that it counts how many
 * rows it splits, and how many of them have no other delimiter left in their cells. These are
 * shares, not counts: a wrong delimiter finds more rows, as it takes quoted cells apart.
 */
function scoreOf(reading: QuotedSample): number {
  const { rows, syntax } = reading
  const isSplit = (row: SampleRow): boolean =>
    row.cells.length > 1 && (!row.isMisquoted || syntax.isLenient === true)
  const first = rows.findIndex(isSplit)
  const split = rows.filter(isSplit)
  // Unless it is in the first row, a mark in a few rows is just part of their text.
  if (first < 0 || (first > 0 && (split.length < 2 || split.length * 2 <= rows.length - first)))
    return 0
  const width = usualWidth(split)
  const alike = split.filter((row) => row.cells.length === width).length
  const isPerfect = alike === rows.length
  // Nobody types a tab inside a cell, but some do after a comma.
  const isTab = syntax.delimiter === '\t' && !rows[0]!.cells.slice(0, -1).every(endsInDelimiter)
  const tidy = isPerfect && isTab ? rows.length : split.filter(isTidy).length
  return (isPerfect ? 2 : 0) + (split.length + tidy / 2 + alike / 1000) / rows.length
}

/** Marks are at home in numbers, in prose, between brackets and between quotes. */
function isTidy({ cells, isQuoted }: SampleRow): boolean {
  return cells.every((cell, index) => {
    if (isQuoted[index] === true || /^[-+]?[\d. ]+,\d+\D{0,4}$/.test(cell.trim())) return true
    return !/[\t|"([]|[,;](?! )/.test(cell.trim().replace(/\([^()]*\)|\[[^[\]]*\]/g, ''))
  })
}

function endsInDelimiter(cell: string): boolean {
  return /[,;|]$/.test(cell)
}

/** Times and web addresses have colons too, but they are no names. */
function isRareTable(reading: QuotedSample): boolean {
  const { rows, syntax } = reading
  const [header] = rows
  if (header === undefined || rows.length < 2 || header.cells.length < 2) return false
  const [first = '', second = ''] = header.cells
  const isProse = syntax.delimiter === ':' && (/\d/.test(first) || /^[/\\ \d]/.test(second))
  return countMisfits(reading) === 0 && !isProse
}
