import { KeyfoldError } from '@keyfold/core'
import { dateOf, type DateKind } from '@keyfold/formats/plugin'
import type { SchemaElement } from 'hyparquet'
import { nameOf, type Field } from './schema.js'

/** How many decimals of a second a unit has. */
export const DECIMALS = { MILLIS: 3, MICROS: 6, NANOS: 9 }

type Unit = keyof typeof DECIMALS

export const DAY = 86_400_000
const JULIAN_DAY_OF_1970 = 2_440_588n

/** DuckDB and PostgreSQL store an infinite date or time as the largest value that fits. */
export const INFINITE_DAYS = 2 ** 31 - 1
export const INFINITE_TIME = 2n ** 63n - 1n

export function unitOf(element: SchemaElement): Unit {
  const logical = element.logical_type
  if (logical?.type === 'TIMESTAMP' || logical?.type === 'TIME') return logical.unit
  return element.converted_type?.endsWith('MILLIS') ? 'MILLIS' : 'MICROS'
}

/** Only the newer mark can say that a timestamp has no zone. The old INT96 has no mark, and no zone. */
export function kindOfTimestamp({ type, logical_type: logical }: SchemaElement): DateKind {
  const isLocal = type === 'INT96' || (logical?.type === 'TIMESTAMP' && !logical.isAdjustedToUTC)
  return isLocal ? 'wall-clock' : 'instant'
}

export function dateOfDays(days: number, leaf: Field): Date | string {
  return Math.abs(days) === INFINITE_DAYS
    ? infinity(days)
    : checked(dateOf(days * DAY, 'day'), leaf)
}

export function timestampReader(leaf: Field, unit: Unit): (time: number | bigint) => Date | string {
  const kind = kindOfTimestamp(leaf.element)
  const finerDigits = DECIMALS[unit] - 3
  const perMillisecond = 10 ** finerDigits
  const divisor = BigInt(perMillisecond)
  return (time) => {
    const isSmall = typeof time === 'number'
    if (!isSmall && (time === INFINITE_TIME || time === -INFINITE_TIME)) return infinity(time)
    const rest = isSmall ? time % perMillisecond : Number(time % divisor)
    const whole = isSmall ? (time - rest) / perMillisecond : Number(time / divisor)
    if (rest === 0) return checked(dateOf(whole, kind), leaf)
    // The finer digits count forward from the millisecond, also before 1970.
    const finer = String(rest < 0 ? rest + perMillisecond : rest).padStart(finerDigits, '0')
    return checked(dateOf(rest < 0 ? whole - 1 : whole, kind, finer), leaf)
  }
}

/** The timestamps of Impala and Spark: a Julian day, above the nanoseconds of that day. */
export function int96Reader(leaf: Field): (stored: bigint) => Date | string {
  const read = timestampReader(leaf, 'NANOS')
  return (stored) => {
    const days = (stored >> 64n) - JULIAN_DAY_OF_1970
    return read(days * BigInt(DAY) * 1_000_000n + BigInt.asUintN(64, stored))
  }
}

/** A time without a day is no `Date`, so it is text, with all its digits: `13:05:00.25`. */
export function timeOfDay(time: number, unit: Unit): string {
  const perSecond = 10 ** DECIMALS[unit]
  const seconds = Math.floor(time / perSecond)
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60]
  const clock = parts.map((part) => String(part).padStart(2, '0')).join(':')
  const decimals = String(time % perSecond).padStart(DECIMALS[unit], '0')
  return `${clock}.${decimals}`.replace(/\.?0*$/, '')
}

function infinity(sign: number | bigint): string {
  return sign < 0 ? '-infinity' : 'infinity'
}

function checked(date: Date, leaf: Field): Date {
  if (!Number.isNaN(date.getTime())) return date
  const reason = `the column ${nameOf(leaf)} has a date more than 270,000 years away, which a Date cannot hold`
  throw new KeyfoldError('bad-file', reason)
}
