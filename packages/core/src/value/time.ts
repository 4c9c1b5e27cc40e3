/** A reading of a calendar and a clock. Months count from 1. */
export interface DateParts {
  year: number
  month: number
  day: number
  hour: number
  minute: number
  second: number
  millisecond: number
  /** Minutes ahead of UTC. */
  offset: number
}

const LATEST_TIME = 8.64e15

const ISO =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[Tt ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?([Zz]|[+-]\d\d(?::?\d\d)?)?)?$/

/** Epoch milliseconds of a `Date`, of ISO text (UTC if it has no offset), or of such a number. */
export function toTime(value: unknown): number | undefined {
  if (typeof value === 'string') return parseIso(value)
  const time = value instanceof Date || typeof value === 'bigint' ? Number(value) : value
  return typeof time === 'number' && Math.abs(time) <= LATEST_TIME ? time : undefined
}

// Date.parse would read text without an offset as local time, and February 30 as March 1.
function parseIso(text: string): number | undefined {
  const match = ISO.exec(text)
  if (match === null) return undefined
  return timeOfParts({
    year: Number(match[1]),
    month: Number(match[2]),
    day: Number(match[3]),
    hour: Number(match[4] ?? 0),
    minute: Number(match[5] ?? 0),
    second: Number(match[6] ?? 0),
    millisecond: parseFraction(match[7] ?? '0'),
    offset: parseOffset(match[8] ?? 'Z'),
  })
}

/** The digits after a second's decimal point, in whole milliseconds. */
export function parseFraction(digits: string): number {
  return Number(digits.slice(0, 3).padEnd(3, '0'))
}

/** `Z`, `GMT`, `+02`, `+0200` or `+02:00` in minutes; `NaN` if out of range. */
export function parseOffset(text: string): number {
  const [, sign, hours = '0', minutes = '0'] = /([+-])(\d\d):?(\d\d)?/.exec(text) ?? []
  if (Number(hours) > 23 || Number(minutes) > 59) return NaN
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes))
}

/** The instant that the parts name, if the calendar has it. */
export function timeOfParts(parts: DateParts): number | undefined {
  const { year, month, day, hour, minute, second, millisecond, offset } = parts
  if (hour > 23 || minute > 59 || second > 59) return undefined
  const date = new Date(0)
  date.setUTCFullYear(year, month - 1, day)
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined
  const time = date.getTime() + ((hour * 60 + minute - offset) * 60 + second) * 1000 + millisecond
  return Math.abs(time) <= LATEST_TIME ? time : undefined
}
