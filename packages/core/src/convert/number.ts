import { wrongType } from '../error/describe.js'
import { isObject } from '../kind/kinds.js'
import { DECIMAL_TEXT, parseExact, type Exact } from '../decimal/decimal.js'
import { numberOf } from '../instance/meaning.js'

/** The number that the whole text spells in decimal, if it does. */
export function parseDecimal(text: string): number | undefined {
  if (!DECIMAL_TEXT.test(text)) return undefined
  const number = Number(text)
  return Number.isFinite(number) ? number : undefined
}

/** Whether `number`, parsed from decimal `text`, still has every significant digit of it. */
export function keepsDigits(text: string, number: number): boolean {
  return trimmedDigits(text) === trimmedDigits(String(number))
}

/** Programs print 0.1 as 0.10000000000000001 or 1.000000000000000056e-01, and mean no more by it. */
export function isPrintOf(text: string, number: number): boolean {
  if (keepsDigits(text, number)) return true
  const digits = writtenDigits(text)
  return digits.length <= 100 && writtenDigits(number.toPrecision(digits.length)) === digits
}

/** The digits from the first that is not zero. Zeros at the end count: they show the precision. */
function writtenDigits(text: string): string {
  return text.replace(/[eE].*|\D/g, '').replace(/^0+/, '')
}

/** The digits without the zeros at either end. */
function trimmedDigits(text: string): string {
  const digits = writtenDigits(text)
  let end = digits.length
  while (digits[end - 1] === '0') end--
  return digits.slice(0, end)
}

/**
 * What a numeric aggregator takes: a number, a bigint, a library's decimal, or text that is wholly
 * a number. A whole number keeps all its digits, as a bigint if need be.
 */
export function toNumeric(value: unknown): number | bigint {
  if (typeof value === 'bigint') return value
  let number = value
  if (typeof value === 'string') number = parseNumeric(value)
  else if (isObject(value)) number = narrowExact(numberOf(value))
  if (typeof number === 'bigint') return number
  if (typeof number !== 'number' || Number.isNaN(number)) throw wrongType('a number', value)
  return number
}

/** The number that the whole text spells, as a bigint if it is whole and a number would round it. */
export function parseNumeric(text: string): number | bigint | undefined {
  const number = parseDecimal(text)
  if (number === undefined || Math.abs(number) < 2 ** 53) return number
  return /e/i.test(text) && keepsDigits(text, number) ? number : narrowExact(parseExact(text))
}

function narrowExact(value: Exact | undefined): number | bigint | undefined {
  return typeof value === 'object' ? value.near : value
}

/** Like {@link toNumeric}, but gives a bigint only where a number would not do. */
export function toNarrowNumeric(value: unknown): number | bigint {
  const number = toNumeric(value)
  return typeof number === 'bigint' ? narrowBigint(number) : number
}

/** Like {@link toNumeric}, for statistics that are floating-point by nature. */
export function toFloat(value: unknown): number {
  return Number(toNumeric(value))
}

/** A whole number as a `number` where that is exact. */
export function narrowBigint(value: bigint): number | bigint {
  const number = Number(value)
  return Number.isSafeInteger(number) ? number : value
}
