import { describe, wrongType } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { isObject } from '../kind/kinds.js'
import { dateDetails, dateOf } from '../time/date-details.js'
import type { DateParser } from '../time/date-format.js'
import { parseCommonDate, readMilliseconds } from '../time/date-spellings.js'
import { DECIMAL_TEXT, digitsOf, spellExact, type Exact } from '../decimal/decimal.js'
import { numberOf, type Marks } from '../instance/meaning.js'
import { ExactDecimal, isExactDecimal } from '../decimal/exact-decimal.js'
import { toScaled, unitsAt } from '../decimal/scaled.js'
import { parseDecimal } from './number.js'
import { isZoneless, toTime, type Zone } from '../time/time.js'

/** A number, if one can hold the value. Digits after the point may round; those before may not. */
export function toExactNumber(value: unknown): number {
  const given = isObject(value) ? numberOf(value) : value
  if (typeof given === 'number' && !Number.isNaN(given)) return given
  let text = typeof given === 'string' ? given.trim() : ''
  if (typeof given === 'bigint' || isObject(given)) text = spellExact(given as Exact)
  const number = parseDecimal(text)
  if (number === undefined) throw wrongType('a number', value)
  if (losesDigits(text, number)) {
    throw new KeyfoldError('wrong-type', `${describe(value)} would lose digits as a number`)
  }
  return number
}

function losesDigits(text: string, number: number): boolean {
  if (number !== 0 && Math.abs(number) < 2 ** 52) return false
  if (number === 0) return text !== '0' && digitsOf(text).digits !== ''
  const { digits, exponent } = digitsOf(text)
  // `6.022e23` claims four digits, and is no promise of twenty zeros.
  if (/e/i.test(text)) {
    return digitsOf(number.toPrecision(Math.min(digits.length, 100))).digits !== digits
  }
  return exponent < 0 || BigInt(digits + '0'.repeat(exponent)) !== BigInt(Math.abs(number))
}

/** An exact decimal, from text, a number as `String` writes it, or another library's decimal. */
export function toDecimal(value: unknown): ExactDecimal {
  if (isExactDecimal(value)) return value
  if (typeof value === 'string') return new ExactDecimal(value.trim())
  if (typeof value === 'number' || typeof value === 'bigint') return new ExactDecimal(value)
  const number = isObject(value) ? numberOf(value) : undefined
  if (number === undefined) throw wrongType('a decimal', value)
  // Of the libraries, only bson keeps the zeros at the end.
  return new ExactDecimal(
    (value as Marks)._bsontype === 'Decimal128' ? (value as Marks).toString() : spellExact(number),
  )
}

/** A bigint, if the value is a whole number. A number past 2^53 has been rounded already, and is refused. */
export function toBigint(value: unknown): bigint {
  const given = isObject(value) ? numberOf(value) : value
  if (typeof given === 'bigint') return given
  if (Number.isSafeInteger(given)) return BigInt(given as number)
  if (Number.isInteger(given)) {
    const reason = `the number ${describe(given)} is past 2^53, and may have lost digits; give it as text`
    throw new KeyfoldError('wrong-type', reason)
  }
  const text =
    typeof given === 'string' ? given.trim() : isObject(given) ? spellExact(given as Exact) : ''
  const whole = DECIMAL_TEXT.test(text) ? unitsAt(toScaled(text), 0) : undefined
  if (whole === undefined) throw wrongType('a whole number', value)
  return whole
}

/** `true`, `false`, 1 and 0, also as text in any letter case. */
export function toBoolean(value: unknown): boolean {
  const word = typeof value === 'string' ? value.trim().toLowerCase() : value
  if (word === true || word === 'true' || word === 1 || word === '1') return true
  if (word === false || word === 'false' || word === 0 || word === '0') return false
  throw wrongType('true, false, 1 or 0', value)
}

/**
 * A date from text in the format or, without one, in a common spelling or epoch milliseconds. Text
 * without an offset is read in `zone`, or else as UTC.
 */
export function toDate(
  value: unknown,
  format?: { spelling: string; parse: DateParser },
  zone?: Zone,
): Date {
  if (value instanceof Date && !isZoneless(value) && toTime(value) !== undefined) return value
  const given = isObject(value) ? (numberOf(value) ?? value) : value
  let time: number | undefined
  if (isObject(given)) time = toTime(given, zone)
  else if (format === undefined)
    time = typeof given === 'string' ? parseCommonDate(given, zone) : readMilliseconds(given)
  // A CSV column of 20240131 arrives as numbers.
  else if (typeof given === 'string' || typeof given === 'number' || typeof given === 'bigint')
    time = format.parse(String(given).trim(), zone)
  if (time === undefined) {
    throw wrongType(
      format ? `a date as ${format.spelling}` : 'a date such as 2024-01-31, or a format for it',
      value,
    )
  }
  return dateOf(time, 'instant', value instanceof Date ? dateDetails(value)?.finer : '')
}
