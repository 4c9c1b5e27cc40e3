import { badOption, expected } from './check.js'

/** Milliseconds, or a number and a unit: `'500ms'`, `'10s'`, `'5m'`, `'1h'`, `'1d'`, `'1w'`. */
export type Duration = number | string

export const DAY = 86_400_000

/** A length of time. Days, weeks, months and years vary in length, and are kept as counts. */
export interface Span {
  readonly unit: 'ms' | 'day' | 'week' | 'month'
  readonly count: number
}

const UNITS: Readonly<Record<string, Span>> = {
  ms: { unit: 'ms', count: 1 },
  s: { unit: 'ms', count: 1000 },
  m: { unit: 'ms', count: 60_000 },
  h: { unit: 'ms', count: 3_600_000 },
  d: { unit: 'day', count: 1 },
  w: { unit: 'week', count: 1 },
  mo: { unit: 'month', count: 1 },
  y: { unit: 'month', count: 12 },
}

export function readSpan(option: string, value: unknown, least = 1): Span {
  const text = typeof value === 'number' ? `${value}ms` : value
  const match = typeof text === 'string' ? /^(\d+(?:\.\d+)?) ?(ms|mo|[smhdwy])$/.exec(text) : null
  if (match === null) {
    throw expected(option, 'a duration such as "10s", in ms, s, m, h, d, w, mo or y', value)
  }
  const { unit, count: scale } = UNITS[match[2]!]!
  // Rounding to 15 digits undoes binary noise: 1.1 * 1000 is not quite 1100.
  const count = Number((Number(match[1]) * scale).toPrecision(15))
  if (!Number.isInteger(count))
    throw badOption(option, `must be a whole number of ${unit === 'ms' ? 'millisecond' : unit}s`)
  if (count < least) throw badOption(option, 'must be longer than zero')
  if (lengthOf({ unit, count }) > 365_000 * DAY)
    throw badOption(option, 'must be under 1,000 years')
  return { unit, count }
}

/** The span in milliseconds: exact in UTC, but for months, which count as their average. */
export function lengthOf({ unit, count }: Span): number {
  return count * { ms: 1, day: DAY, week: 7 * DAY, month: 30.436875 * DAY }[unit]
}

/** A duration that does not depend on the calendar, in milliseconds. */
export function readDuration(option: string, value: unknown, least = 1): number {
  const span = readSpan(option, value, least)
  if (span.unit === 'month') throw badOption(option, 'needs a fixed length; give it in days')
  return lengthOf(span)
}
