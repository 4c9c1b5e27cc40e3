/**
 * A number held as two doubles, `high + low`, for about 32 digits. The extra digits are why a
 * statistic comes out the same however its input was cut up and merged.
 */
export class Wide {
  high = 0
  low = 0

  static of(high: number, low = 0): Wide {
    const wide = new Wide()
    wide.high = high
    wide.low = low
    return wide
  }

  /** The nearest double. An infinite sum has no meaningful low part. */
  get value(): number {
    return Number.isFinite(this.high) ? this.high + this.low : this.high
  }

  /** Adds a double, keeping what rounding drops (Knuth's two-sum). */
  add(value: number): this {
    const sum = this.high + value
    this.low += sumError(this.high, value, sum)
    this.high = sum
    return this
  }

  addWide({ high, low }: Wide): this {
    this.add(high).low += low
    return this
  }

  /** Adds `(a + aLow) * (b + bLow)`. */
  addProduct(a: number, aLow: number, b: number, bLow: number): this {
    const product = a * b
    this.add(product).low += productError(a, b, product) + a * bLow + aLow * b + aLow * bLow
    return this
  }

  times(other: Wide): Wide {
    return new Wide().addProduct(this.high, this.low, other.high, other.low)
  }

  dividedBy(divisor: number): Wide {
    const quotient = this.value / divisor
    const remainder = Wide.of(this.high, this.low).addProduct(-quotient, 0, divisor, 0).value
    return Wide.of(quotient, Number.isFinite(remainder) ? remainder / divisor : 0)
  }
}

/** What was lost in rounding `a + b` to `sum`. */
export function sumError(a: number, b: number, sum: number): number {
  const bPart = sum - a
  return a - (sum - bPart) + (b - bPart)
}

/** What was lost in rounding `a * b` to `product` (Dekker). */
function productError(a: number, b: number, product: number): number {
  const aHigh = upperHalf(a)
  const bHigh = upperHalf(b)
  const aLow = a - aHigh
  const bLow = b - bHigh
  return aHigh * bHigh - product + aHigh * bLow + aLow * bHigh + aLow * bLow
}

function upperHalf(value: number): number {
  const scaled = value * (2 ** 27 + 1)
  return scaled - (scaled - value)
}
