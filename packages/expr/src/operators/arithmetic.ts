import { KeyfoldError } from '@keyfold/core'
import {
  describe,
  isTrue,
  narrowBigint,
  toNumeric,
  toTime,
  wrongType,
} from '@keyfold/core/internal'
import type { Operation, Shortcut } from '../tree.js'

type Numeric = number | bigint

/** What `agg.sum` takes. Text that holds a date gets advice, since dates in files are text. */
function toOperand(value: unknown): Numeric {
  if (typeof value !== 'string' || toTime(value) === undefined) return toNumeric(value)
  throw wrongType('a number (to reckon with text as a date, put date(…) round it)', value)
}

/** A result that does not exist, such as the root of -1, is `null`. */
export function orNull(result: number): number | null {
  return Number.isNaN(result) ? null : result
}

/** An operator that keeps whole numbers exact, as bigints where no number can hold them. */
function exactly(
  ofNumbers: (a: number, b: number) => number,
  ofBigints: (a: bigint, b: bigint) => bigint | null,
): (left: unknown, right: unknown) => Numeric | null {
  return (left, right) => {
    const [a, b] = [toOperand(left), toOperand(right)]
    if (!isWhole(a) || !isWhole(b)) return orNull(ofNumbers(Number(a), Number(b)))
    if (typeof a === 'number' && typeof b === 'number') {
      const result = ofNumbers(a, b)
      if (Number.isSafeInteger(result)) return result
    }
    const result = ofBigints(BigInt(a), BigInt(b))
    return result === null ? null : narrowBigint(result)
  }
}

/** A number past 2^53 has been rounded already, and stays a floating-point number. */
function isWhole(value: Numeric): boolean {
  return typeof value === 'bigint' || Number.isSafeInteger(value)
}

const addNumbers = exactly(
  (a, b) => a + b,
  (a, b) => a + b,
)
const subtractNumbers = exactly(
  (a, b) => a - b,
  (a, b) => a - b,
)
const multiply = exactly(
  (a, b) => a * b,
  (a, b) => a * b,
)
const remainder = exactly(
  (a, b) => a % b,
  (a, b) => (b === 0n ? null : a % b),
)

function add(a: unknown, b: unknown): unknown {
  if (typeof a === 'string' && typeof b === 'string') return a + b
  if (typeof a === 'string' || typeof b === 'string') {
    const reason = `cannot add ${describe(a)} and ${describe(b)}; convert one of them with text(), number() or date()`
    throw new KeyfoldError('wrong-type', reason)
  }
  if (isInstant(a)) return shifted(a, toNumeric(b))
  return isInstant(b) ? shifted(b, toNumeric(a)) : addNumbers(a, b)
}

function subtract(a: unknown, b: unknown): unknown {
  if (!isInstant(a)) return subtractNumbers(a, b)
  return isInstant(b) ? toTime(a)! - toTime(b)! : shifted(a, -toOperand(b))
}

/** A valid `Date`, or another library's date. */
function isInstant(value: unknown): boolean {
  return typeof value === 'object' && toTime(value) !== undefined
}

function shifted(date: unknown, milliseconds: Numeric): Date {
  const time = toTime(Math.round(toTime(date)! + Number(milliseconds)))
  if (time === undefined) throw new KeyfoldError('too-large', 'the date is out of range')
  return new Date(time)
}

function divide(left: unknown, right: unknown): number | null {
  const [a, b] = [Number(toOperand(left)), Number(toOperand(right))]
  return b === 0 ? null : orNull(a / b)
}

function power(left: unknown, right: unknown): number | null {
  const [a, b] = [Number(toOperand(left)), Number(toOperand(right))]
  return a === 0 && b < 0 ? null : orNull(a ** b)
}

/** The test of the result leaves `NaN`, division by zero and lost digits to the full operator. */
function onNumbers(operator: string): Shortcut {
  return ([a, b], otherwise) =>
    `typeof ${a} === 'number' && typeof ${b} === 'number' &&
      (result = ${a} ${operator} ${b}, Math.abs(result) <= ${Number.MAX_SAFE_INTEGER})
      ? result : ${otherwise}`
}

export const ARITHMETIC: ReadonlyMap<string, Operation> = new Map([
  ['+', { run: add, shortcut: onNumbers('+') }],
  ['-', { run: subtract, shortcut: onNumbers('-') }],
  ['*', { run: multiply, shortcut: onNumbers('*') }],
  ['/', { run: divide, shortcut: onNumbers('/') }],
  ['%', { run: remainder, shortcut: onNumbers('%') }],
  // `NaN ** 0` is 1, so the shortcut's test would let it through.
  ['**', { run: power }],
])

export const UNARY: ReadonlyMap<string, Operation> = new Map<string, Operation>([
  ['-', { run: (value) => subtractNumbers(0, value) }],
  ['+', { run: toOperand }],
  ['!', { run: (value) => !isTrue(value), takesNull: true }],
])
