import { wrongType } from '../error/describe.js'
import { hasDecimalTag } from '../kind/kinds.js'
import { DECIMAL_TEXT } from './decimal.js'
import {
  MOST_PLACES,
  nearestOf,
  spellScaled,
  tooManyDigits,
  toScaled,
  type Scaled,
} from './scaled.js'

const TOO_MANY_UNITS = /* @__PURE__ */ BigInt(`1${'0'.repeat(MOST_PLACES)}`)

/**
 * A decimal number that keeps its digits and its places, so `1.10` stays `1.10`. It never changes.
 * `cast` makes them, sums of them are exact, and so are `+`, `-` and `*` in expressions.
 *
 * @example
 * String(new ExactDecimal('1.10')) // '1.10'
 */
export class ExactDecimal {
  /** The digits as a whole number: `110n` for 1.10. */
  readonly units: bigint
  /** How many of them come after the point: 2 for 1.10. */
  readonly scale: number

  /** From decimal text, from a number as `String` writes it, or from whole units and their scale. */
  constructor(value: string | number | bigint)
  constructor(units: bigint, scale: number)
  constructor(value: string | number | bigint, scale = 0) {
    if (!Number.isInteger(scale) || scale < 0 || (scale > 0 && typeof value !== 'bigint'))
      throw wrongType('a scale of 0 or more, after units that are a bigint', scale)
    const scaled: Scaled = typeof value === 'bigint' ? [value, scale] : readDecimal(value)
    if (!isInBounds(scaled)) throw tooManyDigits('the decimal')
    this.units = scaled[0]
    this.scale = scaled[1]
    Object.freeze(this)
  }

  get [Symbol.toStringTag](): string {
    return 'ExactDecimal'
  }

  toString(): string {
    return spellScaled([this.units, this.scale])
  }

  toJSON(): string {
    return this.toString()
  }

  /** What `pg` sends for it as a query parameter. */
  toPostgres(): string {
    return this.toString()
  }

  /** The nearest number, so that JavaScript's own `<` and `+` do not treat it as text. */
  valueOf(): number {
    return nearestOf([this.units, this.scale])
  }
}

/** Unlike `instanceof`, it knows those of another copy of Keyfold. */
export function isExactDecimal(value: unknown): value is ExactDecimal {
  return hasDecimalTag(value)
}

function readDecimal(value: unknown): Scaled {
  const text = typeof value === 'number' ? String(value) : value
  if (typeof text !== 'string' || !DECIMAL_TEXT.test(text)) throw wrongType('a decimal', value)
  return toScaled(text)
}

function isInBounds([units, scale]: Scaled): boolean {
  const size = units < 0n ? -units : units
  return (
    scale <= MOST_PLACES && (size < TOO_MANY_UNITS || size < TOO_MANY_UNITS * 10n ** BigInt(scale))
  )
}
