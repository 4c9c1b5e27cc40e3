import type { Reducer } from '../aggregators/aggregator.js'
import type { Addend as DecimalAddend, Sum as DecimalSum } from '../aggregators/decimal-sum.js'
import type { Addend, Sum } from '../aggregators/sum.js'
import { isExactDecimal, type ExactDecimal } from '../decimal/exact-decimal.js'
import { addScaled, type Scaled } from '../decimal/scaled.js'
import type { Warn } from '../error/warning.js'
import { ExactSum } from './exact-sum.js'
import { REDO, type Tracker } from './tracker.js'

type Sign = 1 | -1

/** A tracker that takes a value out by counting it with the other sign. */
abstract class Signed<Value> implements Tracker<Value, Value> {
  protected count = 0

  add(value: Value): Value {
    this.count++
    this.change(value, 1)
    return value
  }

  remove(value: Value): void {
    this.count--
    this.change(value, -1)
  }

  abstract result(warn: Warn): unknown
  protected abstract change(value: Value, sign: Sign): void
}

/** What both kinds of sum have to count, since adding the negative would not undo it. */
abstract class Summing<Value> extends Signed<Value> {
  private positiveInfinities = 0
  private negativeInfinities = 0
  /** How many `ExactDecimal`s there are of each scale. */
  private scales: Map<number, number> | undefined

  /** The sum of the infinite values, or 0. */
  protected get infinite(): number {
    return (this.positiveInfinities && Infinity) - (this.negativeInfinities && Infinity)
  }

  protected get largestScale(): number | undefined {
    return this.scales?.size ? Math.max(...this.scales.keys()) : undefined
  }

  protected changeInfinite(value: number, sign: Sign): void {
    if (value > 0) this.positiveInfinities += sign
    else this.negativeInfinities += sign
  }

  /** Counts the scale of an `ExactDecimal`, and gives what to add for either kind of decimal. */
  protected signedDecimal(value: Scaled | ExactDecimal, sign: Sign): Scaled {
    if (!isExactDecimal(value)) return [sign > 0 ? value[0] : -value[0], value[1]]
    const scales = (this.scales ??= new Map<number, number>())
    const count = (scales.get(value.scale) ?? 0) + sign
    if (count === 0) scales.delete(value.scale)
    else scales.set(value.scale, count)
    return [sign > 0 ? value.units : -value.units, value.scale]
  }
}

/** No group has so many numbers below this that their sum overflows. */
const LARGEST_ADDEND = 1e290

/** For `sum` and `mean`. It gives the aggregator the state that the present values would have made. */
export class SumTracker extends Summing<Addend> {
  private readonly numbers = new ExactSum()
  private bigints = 0n
  private decimals: Scaled = [0n, 0]
  private bigintCount = 0
  private decimalCount = 0
  private hugeCount = 0

  constructor(private readonly reducer: Reducer) {
    super()
  }

  result(warn: Warn): unknown {
    // Whether such a sum overflows depends on the order of its values.
    if (this.hugeCount > 0) return REDO
    const { count, numbers, infinite, bigints, decimalCount } = this
    const high = infinite === 0 ? numbers.nearest() : infinite
    const decimals = decimalCount === 0 ? undefined : this.decimals
    const sum: Sum =
      this.bigintCount + decimalCount === 0
        ? [count, high, 0]
        : [count, high, this.lowPart(high), bigints, decimals, this.largestScale]
    return this.reducer.result(sum, warn)
  }

  protected change(value: Addend, sign: Sign): void {
    if (typeof value === 'number') {
      if (Math.abs(value) < LARGEST_ADDEND) this.numbers.add(sign * value)
      else if (Number.isFinite(value)) this.hugeCount += sign
      else this.changeInfinite(value, sign)
    } else if (typeof value === 'bigint') {
      this.bigintCount += sign
      this.bigints += sign > 0 ? value : -value
    } else {
      this.decimalCount += sign
      this.decimals = addScaled(this.decimals, this.signedDecimal(value, sign))
    }
  }

  /** Beside exact values, the digits that `high` lacks count too. */
  private lowPart(high: number): number {
    return Number.isFinite(high) ? this.numbers.remainder() : 0
  }
}

/** For `decimalSum`, whose own total is exact, and so can be given negatives. */
export class DecimalSumTracker extends Summing<DecimalAddend> {
  private total: DecimalSum

  constructor(private readonly reducer: Reducer<DecimalAddend, DecimalSum>) {
    super()
    this.total = reducer.create()
  }

  result(warn: Warn): unknown {
    const [, millionths, rest] = this.total
    const sum: DecimalSum = [this.count, millionths, rest, this.infinite, this.largestScale]
    return this.reducer.result(sum, warn)
  }

  protected change(value: DecimalAddend, sign: Sign): void {
    if (typeof value === 'number' && !Number.isFinite(value))
      return this.changeInfinite(value, sign)
    const addend = typeof value === 'number' ? sign * value : this.signedDecimal(value, sign)
    this.total = this.reducer.add(this.total, addend)
  }
}

/** Numbers of these sizes are whole multiples of 2^-202, and no sum of their squares overflows. */
const ORDINARY = { least: 1e-45, most: 1e45 }
const UNIT_BITS = 202
/** The bits that a quotient gets after its point, so that it has more than a number holds. */
const SPARE_BITS = 128

/** For `variance` and `stddev`. The sums of the values and of their squares are exact, as bigints. */
export class VarianceTracker extends Signed<number | bigint> {
  private sum = 0n
  private squares = 0n
  private extremeCount = 0

  constructor(private readonly finish: (variance: number) => number) {
    super()
  }

  result(): unknown {
    if (this.count < 2) return null
    if (this.extremeCount > 0) return REDO
    const count = BigInt(this.count)
    const dividend = (count * this.squares - this.sum * this.sum) << BigInt(SPARE_BITS)
    const divisor = count * (count - 1n)
    // A last bit that stands for the remainder keeps rounding from seeing a tie where there is none.
    const quotient = (dividend / divisor) | (dividend % divisor === 0n ? 0n : 1n)
    return this.finish(Number(quotient) / 2 ** (2 * UNIT_BITS + SPARE_BITS))
  }

  protected change(value: number | bigint, sign: Sign): void {
    const size = Math.abs(Number(value))
    if (size > ORDINARY.most || (size < ORDINARY.least && size !== 0)) {
      this.extremeCount += sign
      return
    }
    const units =
      typeof value === 'bigint' ? value << BigInt(UNIT_BITS) : BigInt(value * 2 ** UNIT_BITS)
    const signed = sign > 0 ? units : -units
    this.sum += signed
    this.squares += signed * units
  }
}

export class CountTracker extends Signed<unknown> {
  result(): number {
    return this.count
  }

  protected change(): void {}
}
