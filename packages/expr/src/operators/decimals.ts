/** Arithmetic on decimals, as whole units and a scale. Only a quotient that never ends is rounded. */
import { addScaled, MOST_PLACES, unitsAt, type Scaled } from '@keyfold/core/internal'

/** The significant digits of a quotient that never ends. */
const QUOTIENT_DIGITS = 20

/** Whether to go one unit further from zero, given the signed rest of a division, and the divisor. */
export type Rounding = (rest: bigint, divisor: bigint) => boolean

export const HALF_AWAY: Rounding = (rest, divisor) => 2n * sizeOf(rest) >= divisor
export const DOWN: Rounding = (rest) => rest < 0n
export const UP: Rounding = (rest) => rest > 0n

export function sizeOf(units: bigint): bigint {
  return units < 0n ? -units : units
}

function tenTo(power: number): bigint {
  return 10n ** BigInt(power)
}

/** `divisor` is positive. */
function divideUnits(dividend: bigint, divisor: bigint, rounding: Rounding): bigint {
  const whole = dividend / divisor
  if (!rounding(dividend % divisor, divisor)) return whole
  return dividend < 0n ? whole - 1n : whole + 1n
}

export function subtractScaled(a: Scaled, [units, scale]: Scaled): Scaled {
  return addScaled(a, [-units, scale])
}

export function multiplyScaled(a: Scaled, b: Scaled): Scaled {
  return [a[0] * b[0], a[1] + b[1]]
}

/** It has the sign of `a`, as in JavaScript and SQL. */
export function remainderScaled(a: Scaled, b: Scaled): Scaled | null {
  const scale = Math.max(a[1], b[1])
  return b[0] === 0n ? null : [unitsAt(a, scale)! % unitsAt(b, scale)!, scale]
}

/** It has at least the places of `a`, so that 10.00 / 4 is 2.50. */
export function divideScaled(a: Scaled, b: Scaled): Scaled | null {
  if (b[0] === 0n) return null
  // The quotient's units, at the scale of `a`, are this fraction.
  const dividend = (b[0] < 0n ? -a[0] : a[0]) * tenTo(b[1])
  const divisor = sizeOf(b[0])
  // Each factor 2 or 5 of the divisor takes one more place, and it has fewer of them than bits.
  const ends = (dividend * tenTo(divisor.toString(2).length)) % divisor === 0n
  let places = 0
  if (ends) while ((dividend * tenTo(places)) % divisor !== 0n) places++
  else places = Math.max(0, QUOTIENT_DIGITS - wholeDigitsOf(sizeOf(dividend), divisor))
  return [divideUnits(dividend * tenTo(places), divisor, HALF_AWAY), a[1] + places]
}

/** A quotient that is cut off so far out that rounding it to a number gives the nearest one. */
export function divideFinely(a: Scaled, b: Scaled): Scaled | null {
  const places = String(b[0]).length + 2 * QUOTIENT_DIGITS
  return b[0] === 0n ? null : [(a[0] * tenTo(b[1] + places)) / b[0], a[1] + places]
}

/** How many digits a positive fraction has before the point: 2 for 12.5, and -1 for 0.05. */
function wholeDigitsOf(dividend: bigint, divisor: bigint): number {
  const shift = String(divisor).length
  return String((dividend * tenTo(shift)) / divisor).length - shift
}

/** With exactly so many places. Fewer than none round to tens, hundreds and so on. */
export function roundScaled(value: Scaled, wanted: number, rounding: Rounding): Scaled {
  // Any further from the point gives the same result or the same error, only more slowly.
  const places = Math.min(Math.max(wanted, -MOST_PLACES - 1), MOST_PLACES + 1)
  const [units, scale] = value
  if (places >= scale) return [unitsAt(value, places)!, places]
  const kept = divideUnits(units, tenTo(scale - places), rounding)
  return places < 0 ? [kept * tenTo(-places), 0] : [kept, places]
}
