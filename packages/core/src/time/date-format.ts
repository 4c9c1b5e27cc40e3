import { badOption } from '../option/check.js'
import {
  parseFraction,
  parseOffset,
  timeOfParts,
  toTime,
  type DateParts,
  type Zone,
} from './time.js'

/** Reads text as epoch milliseconds, if it fits. Text without an offset is read in `zone`. */
export type DateParser = (text: string, zone?: Zone) => number | undefined

interface Token {
  readonly pattern: string
  read(text: string, parts: DateParts): void
}

const MONTHS =
  'january february march april may june july august september october november december'

/** Formats that are one number: epoch seconds, epoch milliseconds, and a spreadsheet's count of days. */
const COUNTS: Readonly<Record<string, { unit: number; origin: number }>> = {
  X: { unit: 1000, origin: 0 },
  x: { unit: 1, origin: 0 },
  serial: { unit: 86_400_000, origin: 25_569 },
}

function numeric(part: keyof DateParts, pattern: string): Token {
  return { pattern, read: (text, parts) => void (parts[part] = Number(text)) }
}

function readMonthName(text: string, parts: DateParts): void {
  const name = text.toLowerCase().replace('.', '')
  parts.month = MONTHS.split(' ').findIndex((month) => month.startsWith(name)) + 1
}

function readHalfOfDay(text: string, parts: DateParts): void {
  const isOnDial = parts.hour >= 1 && parts.hour <= 12
  parts.hour = isOnDial ? (parts.hour % 12) + (/^p/i.test(text) ? 12 : 0) : NaN
}

/** Longer tokens come first, so that `YYYY` is not read as `YY` twice. */
function createTokens(): Record<string, Token> {
  const monthName = { pattern: '[a-z]{3,9}\\.?', read: readMonthName }
  return {
    YYYY: numeric('year', '\\d{4}'),
    // As in POSIX: 69 to 99 are the 1900s.
    YY: {
      pattern: '\\d\\d',
      read: (text, parts) => void (parts.year = ((+text + 31) % 100) + 1969),
    },
    MMMM: monthName,
    MMM: monthName,
    MM: numeric('month', '\\d\\d?'),
    M: numeric('month', '\\d\\d?'),
    DD: numeric('day', '\\d\\d?'),
    D: numeric('day', '\\d\\d?'),
    HH: numeric('hour', '\\d\\d?'),
    H: numeric('hour', '\\d\\d?'),
    hh: numeric('hour', '\\d\\d?'),
    h: numeric('hour', '\\d\\d?'),
    mm: numeric('minute', '\\d\\d'),
    ss: numeric('second', '\\d\\d'),
    SSS: { pattern: '\\d+', read: (text, parts) => void (parts.millisecond = parseFraction(text)) },
    A: { pattern: '[ap]m', read: readHalfOfDay },
    Z: {
      pattern: 'z|utc|gmt|(?:utc|gmt)?[+-]\\d\\d(?::?\\d\\d)?',
      read: (text, parts) => void (parts.offset = parseOffset(text)),
    },
  }
}

/** `mm` beside a year or a day, but not after an hour or before seconds. */
const MINUTES_IN_DATE = /[YD][^a-zA-Z]*mm(?![^a-zA-Z]*ss)|(?<![Hh][^a-zA-Z]*)mm[^a-zA-Z]*[YD]/
const MONTH_IN_TIME = /[Hh]:MM?(?!M)|(?<!M)MM?:ss/

/** Refuses a format that mixes up `MM` and `mm`, which would give wrong dates and no error. */
export function checkMonthAndMinutes(format: string): void {
  const hasMonthInTime = MONTH_IN_TIME.test(format)
  let right = format.replace(MONTH_IN_TIME, (part) => part.replace(/M+/, 'mm'))
  if (!right.includes('M'))
    right = right.replace(MINUTES_IN_DATE, (part) => part.replace('mm', 'MM'))
  if (right === format) return
  const found = hasMonthInTime
    ? 'MM, the month, where the minutes belong'
    : 'mm, the minutes, where the month belongs'
  throw badOption('format', `has ${found}; write ${JSON.stringify(right)}`)
}

/** A parser for a format such as `DD.MM.YYYY HH:mm`. */
export function compileDateFormat(format: string): DateParser {
  if (Object.hasOwn(COUNTS, format)) {
    const { unit, origin } = COUNTS[format]!
    return (text, zone) => {
      if (!/^-?\d+(\.\d+)?$/.test(text)) return undefined
      const time = toTime(Math.round((+text - origin) * unit))
      // A spreadsheet counts on the clock of whoever typed it. Epoch times are the same everywhere.
      return time === undefined || format !== 'serial' ? time : (zone?.toInstant(time) ?? time)
    }
  }
  const tokens = createTokens()
  const used: Token[] = []
  const source = format.replace(new RegExp(`${Object.keys(tokens).join('|')}|[^]`, 'g'), (text) => {
    const token = tokens[text]
    if (token !== undefined) used.push(token)
    else if (/[a-z]/i.test(text) && text !== 'T') {
      throw badOption('format', `has no token "${text}"; use ${Object.keys(tokens).join(' ')}`)
    }
    return token === undefined ? text.replace(/[\\^$.*+?()[\]{}|]/, '\\$&') : `(${token.pattern})`
  })
  if (!format.includes('YY')) throw badOption('format', 'needs a year: YYYY or YY')
  checkMonthAndMinutes(format)
  const pattern = new RegExp(`^${source}$`, 'i')
  return (text, zone) => {
    const match = pattern.exec(text)
    if (match === null) return undefined
    const parts: DateParts = {
      year: 0,
      month: 1,
      day: 1,
      hour: 0,
      minute: 0,
      second: 0,
      millisecond: 0,
      offset: undefined,
    }
    used.forEach((token, index) => token.read(match[index + 1]!, parts))
    return timeOfParts(parts, zone)
  }
}
