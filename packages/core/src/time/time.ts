import { hasToJSON, isObject } from '../kind/kinds.js'
import { dateDetails } from './date-details.js'

/** A time zone. A "wall" time is what its clocks show, held as if that were UTC. */
export interface Zone {
  toWall(instant: number): number
  /** The first instant that shows this time; for one that was skipped, as far after the change. */
  toInstant(wall: number): number
}

/** A reading of a calendar and a clock. Months count from 1. */
export interface DateParts {
  year: number
  month: number
  day: number
  hour: number
  minute: number
  second: number
  millisecond: number
  /** Minutes ahead of UTC, if the text says. */
  offset: number | undefined
}

export const LATEST_TIME = 8.64e15

// Both have the same groups. The first may end in a zone's name, as Temporal writes it. The second
// needs its time, since eight digits alone are as likely an id.
const ISO =
  /^(\d{4}|[+-]\d{6})-(\d\d)-(\d\d)(?:[Tt ](\d\d):(\d\d)(?::(\d\d)(?:[.,](\d+))?)? ?(?:([Zz]|[+-]\d\d(?::?\d\d)?)(?:\[[^[\]]+\]){0,2})?)?$/
const COMPACT_ISO =
  /^(\d{4})(\d\d)(\d\d)[Tt](\d\d)(\d\d)(?:(\d\d)(?:[.,](\d+))?)?([Zz]|[+-]\d\d(?::?\d\d)?)?$/

/** The form that programs write, in which the parts have fixed places and only the day can be wrong. */
export const USUAL_ISO: RegExp =
  /^[1-9]\d{3}-(?:0[1-9]|1[0-2])-(?:0[1-9]|[12]\d|3[01])T(?:[01]\d|2[0-3]):[0-5]\d:[0-5]\d(?:\.\d{3,9})?(?:Z|[+-][01]\d:[0-5]\d)$/

/**
 * Epoch milliseconds of a `Date`, of such a number, of ISO text, or of an instance whose JSON is
 * ISO text. A time without an offset, as text or from a file, is read in `zone`, or else as UTC.
 */
export function toTime(value: unknown, zone?: Zone): number | undefined {
  if (typeof value === 'number') return Math.abs(value) <= LATEST_TIME ? value : undefined
  if (value instanceof Date) {
    const time = toTime(value.getTime())
    return zone !== undefined && time !== undefined && isZoneless(value)
      ? zone.toInstant(time)
      : time
  }
  if (typeof value === 'bigint') return toTime(Number(value))
  const text = timeText(value)
  return text === undefined ? undefined : parseIso(text, zone)
}

/** Like {@link toTime}, but only a date without a time is read in the zone: it names a day there. */
export function toWindowTime(value: unknown, zone: Zone): number | undefined {
  if (value instanceof Date)
    return toTime(value, dateDetails(value)?.kind === 'day' ? zone : undefined)
  const text = timeText(value)
  if (text === undefined) return toTime(value)
  return parseIso(text, /[Tt ]/.test(text) ? undefined : zone)
}

/** Whether it is a day or a wall-clock time. */
export function isZoneless(date: Date): boolean {
  return (dateDetails(date)?.kind ?? 'instant') !== 'instant'
}

/** The text in which a value may spell a time: the value itself, or an instance's JSON. */
export function timeText(value: unknown): string | undefined {
  if (typeof value === 'string') return value
  if (!isObject(value) || value instanceof Date || !hasToJSON(value)) return undefined
  const json = ArrayBuffer.isView(value) ? undefined : value.toJSON()
  return typeof json === 'string' ? json : undefined
}

/** What ISO text says that its milliseconds do not: its offset, and any finer digits. */
export function isoDetails(text: string): { offset: string | undefined; finer: string } {
  const match = matchIso(text)
  const isLeapSecond = match?.[6] === '60'
  const fraction = match?.[7] ?? ''
  let end = fraction.length
  while (fraction[end - 1] === '0') end--
  return { offset: match?.[8], finer: isLeapSecond ? '' : fraction.slice(3, end) }
}

function matchIso(text: string): RegExpExecArray | null {
  return ISO.exec(text) ?? COMPACT_ISO.exec(text)
}

// Date.parse would read text without an offset as local time, and February 30 as March 1.
function parseIso(text: string, zone: Zone | undefined): number | undefined {
  if (text.length < 10 || text.charCodeAt(0) > 57) return undefined
  if (USUAL_ISO.test(text)) return parseUsualIso(text)
  const match = matchIso(text)
  if (match === null) return undefined
  const parts = {
    year: Number(match[1]),
    month: Number(match[2]),
    day: Number(match[3]),
    hour: Number(match[4] ?? 0),
    minute: Number(match[5] ?? 0),
    second: Number(match[6] ?? 0),
    millisecond: parseFraction(match[7] ?? '0'),
    offset: match[8] === undefined ? undefined : parseOffset(match[8]),
  }
  return timeOfParts(parts, zone)
}

/** Saves a match, its substrings and a `Date`: several times the cost of the rest of a record. */
function parseUsualIso(text: string): number | undefined {
  const year = digitsAt(text, 0, 4)
  const month = digitsAt(text, 5, 7) - 1
  const day = digitsAt(text, 8, 10)
  const midnight = Date.UTC(year, month, day)
  if (day > 28 && midnight >= Date.UTC(year, month + 1, 1)) return undefined
  let minutes = digitsAt(text, 11, 13) * 60 + digitsAt(text, 14, 16)
  const end = text.length
  if (text[end - 1] !== 'Z') {
    const offset = digitsAt(text, end - 5, end - 3) * 60 + digitsAt(text, end - 2, end)
    minutes += text[end - 6] === '+' ? -offset : offset
  }
  const milliseconds = text[19] === '.' ? digitsAt(text, 20, 23) : 0
  return midnight + (minutes * 60 + digitsAt(text, 17, 19)) * 1000 + milliseconds
}

function digitsAt(text: string, start: number, end: number): number {
  let number = 0
  for (let index = start; index < end; index++) number = number * 10 + text.charCodeAt(index) - 48
  return number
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

/** The instant that the parts name, if the calendar has it. Without an offset, it is in `zone`. */
export function timeOfParts(parts: DateParts, zone?: Zone): number | undefined {
  const { year, month, day, offset } = parts
  const date = new Date(0)
  date.setUTCFullYear(year, month - 1, day)
  if (date.getUTCMonth() !== month - 1 || date.getUTCDate() !== day) return undefined
  const time = toTime(date.getTime() + timeOfDay(parts) - (offset ?? 0) * 60_000)
  return time === undefined || offset !== undefined ? time : (zone?.toInstant(time) ?? time)
}

/** Milliseconds since midnight; `NaN` if no clock shows it. */
function timeOfDay({ hour, minute, second, millisecond, offset = 0 }: DateParts): number {
  const isEndOfDay = hour === 24 && minute + second + millisecond === 0
  if ((hour > 23 && !isEndOfDay) || minute > 59) return NaN
  const start = (hour * 60 + minute) * 60_000
  if (second < 60) return start + second * 1000 + millisecond
  // Epoch time has no leap seconds. As the last millisecond of its minute, one stays in its day.
  const isLeapSecond = second === 60 && (minute - offset + 1) % 60 === 0
  return isLeapSecond ? start + 59_999 : NaN
}
