import { describe, wrongType } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import type { DateParser } from './date-format.js'
import { parseCommonDate, readMilliseconds } from './date-spellings.js'
import { keepsDigits, parseDecimal } from './number.js'
import { toTime } from './time.js'

/** A number, if one can hold the value. Digits after the point may round; a whole number may not. */
export function toExactNumber(value: unknown): number {
  if (typeof value === 'number' && !Number.isNaN(value)) return value
  const text = typeof value === 'string' || typeof value === 'bigint' ? String(value).trim() : ''
  const number = parseDecimal(text)
  if (number === undefined) throw wrongType('a number', value)
  const isRounded = /^[+-]?\d+$/.test(text)
    ? BigInt(text) !== BigInt(number)
    : number === 0 && !keepsDigits(text, 0)
  if (isRounded)
    throw new KeyfoldError('wrong-type', `${describe(value)} would lose digits as a number`)
  return number
}

/** `true`, `false`, 1 and 0, also as text in any letter case. */
export function toBoolean(value: unknown): boolean {
  const word = typeof value === 'string' ? value.trim().toLowerCase() : value
  if (word === true || word === 'true' || word === 1 || word === '1') return true
  if (word === false || word === 'false' || word === 0 || word === '0') return false
  throw wrongType('true, false, 1 or 0', value)
}

/** A date from text in the format or, without one, in a common spelling or epoch milliseconds. */
export function toDate(value: unknown, format?: { spelling: string; parse: DateParser }): Date {
  if (value instanceof Date && toTime(value) !== undefined) return value
  let time: number | undefined
  if (format === undefined)
    time = typeof value === 'string' ? parseCommonDate(value) : readMilliseconds(value)
  // A CSV column of 20240131 arrives as numbers.
  else if (typeof value === 'string' || typeof value === 'number')
    time = format.parse(String(value).trim())
  if (time === undefined) {
    throw wrongType(
      format ? `a date as ${format.spelling}` : 'a date such as 2024-01-31, or a format for it',
      value,
    )
  }
  return new Date(time)
}
