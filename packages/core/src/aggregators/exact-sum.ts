import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { digitsOf } from '../decimal/decimal.js'

/** A decimal with every digit: `units` divided by ten to the `scale`. This is its saved form. */
export type Scaled = [units: bigint, scale: number]

/** Each digit of the longest value is carried through every later addition, so they are bounded. */
const MOST_PLACES = 1000

/** Reads finite decimal text. Throws to reject one whose digits lie too far from the point. */
export function toScaled(text: string): Scaled {
  const { isNegative, digits, exponent } = digitsOf(text)
  if (exponent < -MOST_PLACES || digits.length + exponent > MOST_PLACES) {
    const reason = `${describe(text)} has digits more than 1,000 places from the point`
    throw new KeyfoldError('too-large', reason)
  }
  const units = BigInt(digits + '0'.repeat(Math.max(0, exponent)))
  return [isNegative ? -units : units, Math.max(0, -exponent)]
}

export function addScaled(a: Scaled, b: Scaled): Scaled {
  if (a[1] < b[1]) return addScaled(b, a)
  const shift = a[1] - b[1]
  return [a[0] + (shift === 0 ? b[0] : b[0] * 10n ** BigInt(shift)), a[1]]
}

/** The decimal as a bigint, if it is whole. */
export function wholeOf([units, scale]: Scaled): bigint | undefined {
  const one = 10n ** BigInt(scale)
  return units % one === 0n ? units / one : undefined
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
