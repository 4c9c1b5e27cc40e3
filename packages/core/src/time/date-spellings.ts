import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { compileDateFormat, type DateParser } from './date-format.js'
import { toTime, type Zone } from './time.js'

const DAYS = ['YYYY-M-D', 'YYYY/M/D', 'YYYY.M.D', 'D MMM YYYY', 'D-MMM-YYYY', 'MMM D YYYY']
const TIMES = ['', ' H:mm', ' H:mm:ss', ' H:mm:ss.SSS', ' h:mm A', ' h:mm:ss A']
const WEEKDAY = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? /i
/** A date with its day and month as numbers, in either order, before the year. */
export const YEAR_LAST = /^\d\d?([./-])\d\d?\1\d{4}\b/

let spellings: DateParser[] | undefined

/**
 * Reads the spellings of a date that can mean only one thing. Text with day and month as numbers
 * before the year is refused even where one is over 12: its neighbours in the column would not be.
 */
export function parseCommonDate(text: string, zone?: Zone): number | undefined {
  const iso = toTime(text.trim(), zone)
  if (iso !== undefined) return iso
  const tidy = text.trim().replace(WEEKDAY, '').replace(/,?\s+/g, ' ')
  const mark = YEAR_LAST.exec(tidy)?.[1]
  if (mark !== undefined) {
    const formats = `"DD${mark}MM${mark}YYYY" or "MM${mark}DD${mark}YYYY"`
    const reason = `the order of day and month in ${describe(text)} is not guessed; give a format, such as ${formats}`
    throw new KeyfoldError('wrong-type', reason)
  }
  spellings ??= DAYS.flatMap((day) => TIMES.map((time) => day + time))
    .flatMap((format) => [format, `${format} Z`])
    .map(compileDateFormat)
  for (const parse of spellings) {
    const time = parse(tidy, zone)
    if (time !== undefined) return time
  }
  return undefined
}

/** Numbers that, as milliseconds, lie in January 1970, and are far likelier a date in this format. */
const LOOKALIKES = [
  { from: 20_000, to: 60_000, format: 'serial' },
  { from: 19_000_101, to: 21_000_101, format: 'YYYYMMDD' },
  { from: 1e9, to: 2.6e9, format: 'X' },
]

/** Reads a number as epoch milliseconds, unless it looks like something else. */
export function readMilliseconds(value: unknown): number | undefined {
  const time = toTime(value)
  const other = LOOKALIKES.find(({ from, to }) => time !== undefined && time > from && time < to)
  if (other === undefined) return time
  const reason = `what ${describe(value)} counts is not guessed; give the format "${other.format}", or "x" for epoch milliseconds`
  throw new KeyfoldError('wrong-type', reason)
}
