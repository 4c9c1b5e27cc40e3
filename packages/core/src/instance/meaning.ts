/**
 * What an instance from another library stands for: a number, an instant or bytes. Keys, order,
 * conditions and aggregators all ask here. Core imports no library, so each is known by its marks.
 */
import { isPlainObject } from '../kind/kinds.js'
import { parseExact, type Exact } from '../decimal/decimal.js'
import { isExactDecimal, type ExactDecimal } from '../decimal/exact-decimal.js'
import { dateDetails } from '../time/date-details.js'
import { isoDetails, timeText, toTime } from '../time/time.js'

/** An instant between two milliseconds. It is plain data, as sort keys are saved. */
export interface FineInstant {
  readonly time: number
  /** The digits after the milliseconds, with no zero at the end. */
  readonly finer: string
}

export type Instant = Date | FineInstant

/** The members by which the libraries' classes are known. */
export interface Marks {
  readonly _bsontype?: string
  readonly isLuxonDateTime?: boolean
  readonly isLuxonDuration?: boolean
  readonly epochNanoseconds?: unknown
  readonly toFixed?: unknown
  readonly toExponential?: () => string
  readonly buffer?: Uint8Array
  readonly position?: number
  toString(): string
}

/** The number, instant or bytes that an instance stands for, if any. */
export function meaningOf(value: object): Exact | Instant | Uint8Array | undefined {
  if (value instanceof Date) return instantOfDate(value)
  return bytesOf(value) ?? numberOf(value) ?? instantOf(value)
}

/** The date itself, unless it has digits after its milliseconds. */
export function instantOfDate(date: Date): Instant {
  const finer = dateDetails(date)?.finer ?? ''
  return finer === '' ? date : { time: date.getTime(), finer }
}

/** The number in our own decimal, in one of decimal.js, big.js or bignumber.js, or in one of bson's. */
export function numberOf(value: object): Exact | undefined {
  if (isExactDecimal(value)) return numberOfDecimal(value)
  const marks = value as Marks
  if (isDecimal(marks)) return parseExact(marks.toExponential())
  if (marks._bsontype === undefined || isPlainObject(value)) return undefined
  switch (marks._bsontype) {
    case 'Double':
    case 'Int32':
      return Number(value)
    case 'Long':
    case 'Timestamp':
    case 'Decimal128':
      return parseExact(marks.toString())
  }
  return undefined
}

/** A number keeps any 15 digits, and one division by an exact power of ten finds it without text. */
function numberOfDecimal(decimal: ExactDecimal): Exact {
  const units = Number(decimal.units)
  const isShort = Math.abs(units) < 1e15 && decimal.scale <= 22
  return isShort ? units / Number(`1e${decimal.scale}`) : parseExact(decimal.toString())
}

export function isDecimal(marks: Marks): marks is Marks & { toExponential(): string } {
  return typeof marks.toExponential === 'function' && typeof marks.toFixed === 'function'
}

/** The bytes of a `Uint8Array`, a `Buffer`, an `ArrayBuffer`, or bson's `Binary` or `UUID`. */
export function bytesOf(value: object): Uint8Array | undefined {
  if (value instanceof Uint8Array) return value
  if (value instanceof ArrayBuffer) return new Uint8Array(value)
  const { _bsontype, buffer, position } = value as Marks
  return _bsontype === 'Binary' && !isPlainObject(value) ? buffer?.subarray(0, position) : undefined
}

/** The instant of a luxon or Temporal time, or of any instance whose JSON is a time with an offset. */
function instantOf(value: object): Instant | undefined {
  const { _bsontype, isLuxonDateTime, epochNanoseconds } = value as Marks
  if (_bsontype !== undefined) return undefined
  if (isLuxonDateTime === true) return new Date(Number(value))
  if (typeof epochNanoseconds === 'bigint') {
    const rest = ((epochNanoseconds % 1_000_000n) + 1_000_000n) % 1_000_000n
    const finer = String(rest).padStart(6, '0').replace(/0+$/, '')
    return instantAt(Number((epochNanoseconds - rest) / 1_000_000n), finer)
  }
  const text = timeText(value) ?? ''
  return isoDetails(text).offset === undefined ? undefined : parseInstant(text)
}

/** The instant that ISO text spells, to its last digit. Without an offset, it is UTC. */
export function parseInstant(text: string): Instant | undefined {
  const time = toTime(text)
  if (time === undefined) return undefined
  return instantAt(time, /[.,]\d{4}/.test(text) ? isoDetails(text).finer : '')
}

function instantAt(time: number, finer: string): Instant {
  return finer === '' ? new Date(time) : { time, finer }
}
