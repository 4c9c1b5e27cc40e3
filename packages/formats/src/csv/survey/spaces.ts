import { option, words, type Warn, type Wording } from '@keyfold/core/internal'
import type { ReadSettings } from '../../read-options.js'
import type { Separation } from '../scan/syntax.js'
import { countMisfits, type QuotedSample } from './quoting.js'
import { columnOf, holdsValues, isValue } from './rows.js'

type Read = (delimiter: string, gap?: 1 | 2) => QuotedSample

/** A delimiter of `' '` is one space or a run of them, whichever gives the better table. */
export function spacesAsAsked(read: Read): Separation {
  const single = read(' ')
  const header = single.rows[0]?.cells ?? []
  const isPadded = header.slice(1, -1).includes('') || single.rows.every((row) => !row.cells[0])
  const readings = [...(isPadded ? [] : [single]), read(' ', 1), read(' ', 2)]
  const best = readings
    .filter(({ rows, syntax }) => syntax.gap !== 2 || rows[0]?.cells.length !== 1)
    .reduce((a, b) => (countMisfits(b) < countMisfits(a) ? b : a))
  return { delimiter: ' ', gap: best.syntax.gap }
}

/**
 * For a text that no delimiter splits: whether it has columns between spaces. One column of names
 * or addresses has spaces too, so it takes padding, or numbers in a file that is not said to be CSV.
 * `onDoubt` hears of columns that are seen, but not read.
 */
export function detectSpaces(
  read: Read,
  settings: ReadSettings,
  warn: Warn,
  onDoubt: Warn,
): Separation | undefined {
  const bySpaces = read(' ', 1)
  const padded = read(' ', 2)
  const [header, ...body] = bySpaces.rows
  if (header === undefined || body.length === 0 || header.cells.length < 2) return undefined
  const splitByPadding = padded.rows.filter((row) => row.cells.length > 1).length
  const isPadded = splitByPadding * 2 > padded.rows.length
  const valueColumns = header.cells.filter((_, index) => holdsValues(columnOf(body, index))).length
  const isEven = countMisfits(bySpaces) === 0
  const hasNumbers = isEven && valueColumns > 0 && !body.every(isOneValue)
  const isPlain = header.cells.length > 2 || valueColumns === header.cells.length

  let gap: 1 | 2 | undefined
  if (isEven && (isPadded || (hasNumbers && isPlain && settings.format === undefined))) gap = 1
  else if (isPadded && countMisfits(padded) === 0) gap = 2
  const asOne = words`${option('delimiter', ',')} for one column`
  if (gap !== undefined) {
    const text = words`it is read as columns between spaces; confirm that with ${option('delimiter', ' ')}, or give ${asOne}, or ${option('format', 'lines')} for lines of text`
    warn({ code: 'delimiter', text })
    return { delimiter: ' ', gap }
  }
  if (!isPadded && !hasNumbers) return undefined
  const advice = isEven ? option('delimiter', ' ') : patternAdvice(bySpaces)
  const text = words`it is read as one column, but seems to have several between spaces; give ${advice} to read those, or ${asOne}`
  onDoubt({ code: 'delimiter', text })
  return undefined
}

/** `2025-01-31 12:00` and `1 234 567` are one value each. */
function isOneValue({ cells }: { cells: readonly string[] }): boolean {
  return /^(?:[\d./-]+ \d\d?:\d\d\S*(?: [AP]M)?|-?\d{1,3}(?: \d{3})+(?:,\d+)?)$/.test(
    cells.join(' '),
  )
}

/** As in the output of `ps`, the spaces are often all in the last column. */
function patternAdvice({ rows }: QuotedSample): Wording {
  const { cells, lastLine } = rows[0]!
  const names = cells.map((cell) => cell.replace(/\W/g, '_').replace(/^\d/, '_$&'))
  const isUsable = !cells.some(isValue) && new Set(names).size === names.length
  if (!isUsable || rows.some((row) => row.cells.length < names.length))
    return words`a ${option('pattern')} with a named group for each`
  const last = names.length - 1
  const groups = names.map((name, index) => `(?<${name}>${index < last ? '\\S+' : '.*'})`)
  const pattern = `^\\s*${groups.join('\\s+')}`
  return words`${option('pattern', pattern)} with ${option('skipLines', lastLine)}`
}
