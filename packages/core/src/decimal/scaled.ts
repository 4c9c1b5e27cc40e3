/** Exact arithmetic on decimals. */
import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'

/** A decimal with every digit: `units` divided by ten to the `scale`. This is its saved form. */
export type Scaled = [units: bigint, scale: number]

/** Each digit of the longest value is carried through every later addition, so they are bounded. */
export const MOST_PLACES = 1000

/** The reject for a decimal that is out of those bounds. */
export function tooManyDigits(what: string): KeyfoldError {
  return new KeyfoldError('too-large', `${what} has digits more than 1,000 places from the point`)
}

/**
 * Reads finite decimal text, with as many places as it is written with. Throws to reject one whose
 * digits lie too far from the point.
 */
export function toScaled(text: string): Scaled {
  const [, whole = '', fraction = '', power = '0'] = /^[+-]?(\d*)\.?(\d*)(?:e(.+))?$/i.exec(text)!
  const digits = (whole + fraction).replace(/^0+/, '')
  const places = fraction.length - Number(power)
  if (digits === '') return [0n, Math.min(Math.max(0, places), MOST_PLACES)]
  const excess = Math.max(0, places - MOST_PLACES)
  if (digits.length - places > MOST_PLACES || (excess > 0 && /[1-9]/.test(digits.slice(-excess))))
    throw tooManyDigits(describe(text))
  const units = BigInt(digits.slice(0, digits.length - excess) + '0'.repeat(Math.max(0, -places)))
  return [text[0] === '-' ? -units : units, Math.max(0, places - excess)]
}

/** All its digits, with no exponent. */
export function spellScaled([units, scale]: Scaled): string {
  if (scale === 0) return String(units)
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0')
  return `${units < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`
}

export function addScaled(a: Scaled, b: Scaled): Scaled {
  if (a[1] < b[1]) return addScaled(b, a)
  const shift = a[1] - b[1]
  return [a[0] + (shift === 0 ? b[0] : b[0] * 10n ** BigInt(shift)), a[1]]
}

/** The units that the decimal has at another scale, unless that would cut off a digit. */
export function unitsAt([units, scale]: Scaled, wanted: number): bigint | undefined {
  if (wanted >= scale) return wanted === scale ? units : units * 10n ** BigInt(wanted - scale)
  const one = 10n ** BigInt(scale - wanted)
  return units % one === 0n ? units / one : undefined
}

/** The same decimal without zeros at its end, but with at least so many places, if it has them. */
export function trimScaled([units, scale]: Scaled, places = 0): Scaled {
  let trimmed: Scaled = [units, scale]
  while (trimmed[1] > places && trimmed[0] % 10n === 0n)
    trimmed = [trimmed[0] / 10n, trimmed[1] - 1]
  return trimmed
}

/** The nearest number. Parsing rounds once, where dividing would round twice. */
export function nearestOf([units, scale]: Scaled): number {
  return Number(`${units}e-${scale}`)
}

/** A quotient as a number or, past 2^53, as the nearest bigint. `divisor` is positive. */
export function quotientOf(dividend: bigint, divisor: bigint): number | bigint {
  const whole = dividend / divisor
  if (Number.isSafeInteger(Number(whole))) {
    // Forty digits more than the divisor has leave nothing for rounding to get wrong.
    const scale = String(divisor).length + 40
    return nearestOf([(dividend * 10n ** BigInt(scale)) / divisor, scale])
  }
  return whole + (2n * (dividend % divisor)) / divisor
}
