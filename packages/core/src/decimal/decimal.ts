/** A decimal number: its significant `digits`, as a whole number, times ten to the `exponent`. */
export interface Digits {
  readonly isNegative: boolean
  /** No zero at either end, so zero itself has none. */
  readonly digits: string
  readonly exponent: number
}

/** A decimal that no number or bigint spells. It is plain data, as sort keys are saved. */
export interface LongDecimal {
  readonly decimal: string
  /** The nearest number. */
  readonly near: number
}

/** A number with all its digits. A `number` stands for the decimal that `String` writes for it. */
export type Exact = number | bigint | LongDecimal

/** Text that is wholly a finite decimal number. */
export const DECIMAL_TEXT: RegExp = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?$/

/** Longer whole numbers stay as digits and an exponent: `1e999999999` is no bigint to build. */
const LONGEST_WHOLE = 400

/** Splits text that spells a finite decimal number. */
export function digitsOf(text: string): Digits {
  const [, whole = '', fraction = '', power = '0'] = /^[+-]?(\d*)\.?(\d*)(?:e(.+))?$/i.exec(text)!
  const all = whole + fraction
  let end = all.length
  while (all[end - 1] === '0') end--
  const digits = all.slice(0, end).replace(/^0+/, '')
  if (digits === '') return { isNegative: false, digits, exponent: 0 }
  return { isNegative: text[0] === '-', digits, exponent: Number(power) + whole.length - end }
}

/**
 * The one form of the number that decimal text spells: a bigint if it is whole and past 2^53, or
 * else a `number` if that keeps its digits. `NaN` and the infinities are numbers.
 */
export function parseExact(text: string): Exact {
  const near = Number(text)
  if (!/\d/.test(text)) return near
  const { isNegative, digits, exponent } = digitsOf(text)
  const signed = isNegative ? `-${digits}` : digits
  if (exponent >= 0 && Number.isSafeInteger(near)) return near
  if (exponent >= 0 && digits.length + exponent <= LONGEST_WHOLE) {
    return BigInt(signed + '0'.repeat(exponent))
  }
  const isKept = Number.isFinite(near) && digitsOf(String(near)).digits === digits
  return isKept ? near : { decimal: `${signed}e${exponent}`, near }
}

/** The number as decimal text. */
export function spellExact(value: Exact): string {
  return typeof value === 'object' ? value.decimal : String(value)
}

/** Negative, zero or positive, as `a` is below, at or above `b`. Neither is `NaN`. */
export function compareExact(a: Exact, b: Exact): number {
  if (typeof a !== 'object' && typeof b !== 'object') return a < b ? -1 : a > b ? 1 : 0
  const nearA = typeof a === 'object' ? a.near : Number(a)
  const nearB = typeof b === 'object' ? b.near : Number(b)
  if (nearA !== nearB) return nearA < nearB ? -1 : 1
  if (a === Infinity || b === -Infinity) return 1
  if (b === Infinity || a === -Infinity) return -1
  return compareDigits(digitsOf(spellExact(a)), digitsOf(spellExact(b)))
}

function compareDigits(a: Digits, b: Digits): number {
  const sign = signOf(a)
  if (sign !== signOf(b)) return sign - signOf(b)
  const magnitudes = a.digits.length + a.exponent - (b.digits.length + b.exponent)
  return sign * (magnitudes || (a.digits < b.digits ? -1 : a.digits > b.digits ? 1 : 0))
}

function signOf({ isNegative, digits }: Digits): number {
  return isNegative ? -1 : digits === '' ? 0 : 1
}
