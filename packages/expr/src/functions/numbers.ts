import { ExactDecimal } from '@keyfold/core'
import { isExactDecimal, narrowBigint, toNumeric } from '@keyfold/core/internal'
import { orNull } from '../operators/arithmetic.js'
import { DOWN, HALF_AWAY, roundScaled, sizeOf, UP, type Rounding } from '../operators/decimals.js'
import { NUMBER } from '../tree.js'
import { takes, wholeNumber, type Parameter, type Signature, type Signatures } from './signature.js'

type Numeric = number | bigint

const amount: Parameter<Numeric | ExactDecimal> = (argument) =>
  isExactDecimal(argument) ? argument : toNumeric(argument)

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`))

/** Halves go away from zero, by the number as written: 1.005 is a half, though its double is less. */
function round(value: Numeric | ExactDecimal, digits = 0): Numeric | ExactDecimal {
  if (typeof value === 'object') return roundDecimal(value, digits, HALF_AWAY)
  if (typeof value === 'bigint') return roundAsWritten(value, digits)
  if (!Number.isFinite(value)) return value
  // Binary noise matters only near a half. Anywhere else, this is right and many times faster.
  const scale = POWERS_OF_TEN[digits] ?? NaN
  const scaled = value * scale
  const nearest = Math.round(scaled)
  const isClear = Math.abs(scaled) < 1e12 && Math.abs(scaled - nearest) < 0.499
  // Adding 0 turns -0 into 0.
  return isClear ? nearest / scale + 0 : roundAsWritten(value, digits)
}

function roundAsWritten(value: Numeric, digits: number): Numeric {
  const [, sign, whole, fraction = '', exponent = 0] = /^(-?)(\d+)(?:\.(\d+))?(?:e(.+))?$/.exec(
    String(value),
  )!
  const written = whole + fraction
  const keptCount = whole!.length + Number(exponent) + digits
  if (keptCount >= written.length) return value
  if (keptCount < 0) return 0
  const kept = BigInt(written.slice(0, keptCount)) + (written[keptCount]! >= '5' ? 1n : 0n)
  return typeof value === 'bigint'
    ? narrowBigint(BigInt(`${sign}${kept}${'0'.repeat(-digits)}`))
    : Number(`${sign}${kept}e${-digits}`) + 0
}

function roundDecimal(value: ExactDecimal, places: number, rounding: Rounding): ExactDecimal {
  return new ExactDecimal(...roundScaled([value.units, value.scale], places, rounding))
}

function toWhole(cut: (value: number) => number, rounding: Rounding): Signature {
  const run = (value: Numeric | ExactDecimal): Numeric | ExactDecimal => {
    if (typeof value === 'number') return cut(value) + 0
    return typeof value === 'bigint' ? value : roundDecimal(value, 0, rounding)
  }
  return takes('x', [amount], run, NUMBER)
}

function abs(value: Numeric | ExactDecimal): Numeric | ExactDecimal {
  if (typeof value === 'object') return new ExactDecimal(sizeOf(value.units), value.scale)
  return value < 0 ? -value : value
}

function floating(compute: (value: number) => number): Signature {
  return takes('x', [toNumeric], (value) => orNull(compute(Number(value))), NUMBER)
}

export const NUMBERS: Signatures = {
  round: takes('x, digits?', [amount, wholeNumber], round, NUMBER),
  floor: toWhole(Math.floor, DOWN),
  ceil: toWhole(Math.ceil, UP),
  abs: takes('x', [amount], abs, { kind: 'numbers', range: [0, Infinity] }),
  sqrt: floating(Math.sqrt),
  log: floating((value) => (value > 0 ? Math.log(value) : NaN)),
  exp: floating(Math.exp),
}
