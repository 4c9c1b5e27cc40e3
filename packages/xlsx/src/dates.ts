import { dateOf } from '@keyfold/formats/plugin'
import type { TimeKind } from './styles.js'

export const HOUR = 3_600_000
export const DAY = 24 * HOUR

const DAYS_TO_10000 = 2_958_466

/** A full date that is shown as a time of day keeps its day. Few durations are as long as 27 years. */
const LONGEST_TIME = 10_000 * DAY

const EPOCH_1900 = Date.UTC(1899, 11, 30)
const EPOCH_1904 = Date.UTC(1904, 0, 1)

const ISO_TIME = /^T?(\d\d):(\d\d)(?::(\d\d(?:\.\d+)?))?Z?$/
const ISO_DURATION = /^(-?)P(?=.)(?:(\d+)D)?(?:T(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?)?$/
const ISO_DATE = /^(\d{4}-\d\d-\d\d)(?:[T ]([\d:.]+))?(Z|[-+]\d\d:?\d\d)?$/

/** A time of day or a duration, which lies on no day. */
export interface Span {
  readonly milliseconds: number
}

/** The value of a cell that counts days. It has none if Excel could not show it as a date either. */
export function fromDays(
  days: number,
  kind: TimeKind,
  isFrom1904: boolean,
): Date | Span | undefined {
  if (Math.abs(days) >= DAYS_TO_10000) return undefined
  const milliseconds = Math.round(days * DAY)
  if (kind === 'duration' || (kind === 'time' && milliseconds < LONGEST_TIME))
    return { milliseconds }
  if (isFrom1904) return withoutZone(EPOCH_1904 + milliseconds, kind)
  // Excel counts a 29 February 1900 as day 60, though there was none.
  return withoutZone(EPOCH_1900 + milliseconds + (days > 0 && days < 60 ? DAY : 0), kind)
}

/** The value of a cell of a strict workbook, which spells dates, times and durations as ISO 8601 does. */
export function fromIso(text: string, kind: TimeKind | undefined): Date | Span | undefined {
  const time = ISO_TIME.exec(text)
  if (time !== null) return { milliseconds: lengthOf('0', time[1], time[2], time[3]) }
  const duration = ISO_DURATION.exec(text)
  if (duration !== null) {
    const [, sign, ...parts] = duration
    return { milliseconds: (sign === '-' ? -1 : 1) * lengthOf(...parts) }
  }
  const [, day, clock, zone] = ISO_DATE.exec(text) ?? []
  const sinceMidnight = ISO_TIME.exec(clock ?? '00:00')
  if (day === undefined || sinceMidnight === null) return undefined
  const at = Date.parse(`${day}T00:00${zone ?? 'Z'}`) + lengthOf('0', ...sinceMidnight.slice(1))
  if (Number.isNaN(at)) return undefined
  // Some programs put a time of day on the day from which Excel counts.
  const isOnDayZero = at >= EPOCH_1900 && at < EPOCH_1900 + 2 * DAY
  if (kind === 'time' && isOnDayZero) return { milliseconds: (at - EPOCH_1900) % DAY }
  const shown = kind ?? (clock === undefined ? 'day' : 'day and time')
  const isDay = shown === 'day' && at % DAY === 0
  return zone === undefined || isDay ? withoutZone(at, shown) : new Date(at)
}

/** A time that a format hides is still part of the value. */
function withoutZone(time: number, kind: TimeKind): Date {
  return dateOf(time, kind === 'day' && time % DAY === 0 ? 'day' : 'wall-clock')
}

function lengthOf(days = '0', hours = '0', minutes = '0', seconds = '0'): number {
  const wholeMinutes = (Number(days) * 24 + Number(hours)) * 60 + Number(minutes)
  return Math.round((wholeMinutes * 60 + Number(seconds)) * 1000)
}

/** Its hours may go past 24: `36:05:00`. */
export function spanText({ milliseconds }: Span): string {
  const length = Math.abs(milliseconds)
  const twoDigits = (count: number): string => String(Math.floor(count)).padStart(2, '0')
  const clock = `${twoDigits(length / HOUR)}:${twoDigits((length / 60_000) % 60)}:${twoDigits((length / 1000) % 60)}`
  const fraction = String((length % 1000) / 1000).slice(1)
  return `${milliseconds < 0 ? '-' : ''}${clock}${fraction}`
}
