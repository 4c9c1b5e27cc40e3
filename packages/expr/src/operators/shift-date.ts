import { KeyfoldError } from '@keyfold/core'
import { dateDetails, dateOf, toTime } from '@keyfold/core/internal'

export const DAY = 86_400_000

/** A valid `Date`, or another library's date. */
export function isDate(value: unknown): boolean {
  return typeof value === 'object' && toTime(value) !== undefined
}

/** A time without a zone gets none by being moved, and a day that is moved by whole days is a day. */
export function shifted(date: unknown, milliseconds: number): Date {
  const time = toTime(Math.round(toTime(date)! + milliseconds))
  if (time === undefined) throw new KeyfoldError('too-large', 'the date is out of range')
  const details = date instanceof Date ? dateDetails(date) : undefined
  if (details === undefined) return new Date(time)
  const isWithinDay = details.kind === 'day' && time % DAY !== 0
  return dateOf(time, isWithinDay ? 'wall-clock' : details.kind, details.finer)
}

const UNITS: readonly (readonly [RegExp, number | undefined])[] = [
  [/^(?:ms|milliseconds?)$/i, 1],
  [/^s(?:ec(?:ond)?s?)?$/i, 1000],
  [/^(?:m|[Mm]in(?:ute)?s?)$/, 60_000],
  [/^h(?:(?:ou)?rs?)?$/i, 3_600_000],
  [/^(?:d(?:ays?)?)?$/i, DAY],
  [/^w(?:eeks?)?$/i, 7 * DAY],
  [/^(?:m|mo|months?|y|years?)$/i, undefined],
]

/** If the value is text such as `1d`, `2 hours` or `P1D`: how to move a date by that much. */
export function durationAdvice(date: string, operator: string, value: unknown): string | undefined {
  const match = typeof value === 'string' && /^(?:PT?)?([+-]?\d+(?:\.\d+)?) ?([a-z]*)$/i.exec(value)
  const unit = match && UNITS.find(([pattern]) => pattern.test(match[2]!))
  if (!unit) return undefined
  const [count, length] = [Number(match[1]), unit[1]]
  return length === undefined
    ? `a date is moved by milliseconds, and months and years have no fixed length; for 30 days, write ${date} ${operator} 30 * ${DAY}`
    : `a date is moved by milliseconds: write ${date} ${operator} ${count} * ${length}`
}
