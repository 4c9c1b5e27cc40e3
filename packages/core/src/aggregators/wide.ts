/**
 * A number held as two doubles, `high + low`, for about 32 digits. The extra digits are why a
 * statistic comes out the same however its input was cut up and merged.
 */
export type Wide = [high: number, low: number]

// The functions that work in place take only a Float64Array. One plain array among their
// arguments would make V8 take a path several times slower for all.

export function wideAt(numbers: Float64Array, at: number): Wide {
  return [numbers[at]!, numbers[at + 1]!]
}

/** Adds `high + low`, keeping what rounding drops. */
export function addAt(numbers: Float64Array, at: number, high: number, low: number): void {
  const before = numbers[at]!
  const sum = before + high
  numbers[at] = sum
  numbers[at + 1]! += sumError(before, high, sum) + low
}

/** Adds `(a + aLow) * (b + bLow)`. */
export function addProductAt(
  numbers: Float64Array,
  at: number,
  a: number,
  aLow: number,
  b: number,
  bLow: number,
): void {
  addAt(numbers, at, a * b, productRest(a, aLow, b, bLow))
}

/** The nearest double. An infinite sum has no meaningful low part. */
export function nearest([high, low]: Wide): number {
  return Number.isFinite(high) ? high + low : high
}

export function plus([a, aLow]: Wide, [b, bLow]: Wide): Wide {
  const sum = a + b
  return [sum, aLow + (sumError(a, b, sum) + bLow)]
}

export function times([a, aLow]: Wide, [b, bLow]: Wide): Wide {
  return [a * b, productRest(a, aLow, b, bLow)]
}

export function dividedBy(wide: Wide, divisor: number): Wide {
  const quotient = nearest(wide) / divisor
  const remainder = nearest(plus(wide, times([-quotient, 0], [divisor, 0])))
  return [quotient, Number.isFinite(remainder) ? remainder / divisor : 0]
}

/** What was lost in rounding `a + b` to `sum` (Knuth's two-sum). */
export function sumError(a: number, b: number, sum: number): number {
  const bPart = sum - a
  return a - (sum - bPart) + (b - bPart)
}

/** What `(a + aLow) * (b + bLow)` has beyond the rounded `a * b` (Dekker). */
function productRest(a: number, aLow: number, b: number, bLow: number): number {
  const aUpper = upperHalf(a)
  const bUpper = upperHalf(b)
  const aLower = a - aUpper
  const bLower = b - bUpper
  const error = aUpper * bUpper - a * b + aUpper * bLower + aLower * bUpper + aLower * bLower
  return error + a * bLow + aLow * b + aLow * bLow
}

function upperHalf(value: number): number {
  const scaled = value * (2 ** 27 + 1)
  return scaled - (scaled - value)
}
