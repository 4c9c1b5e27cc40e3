import { ExactDecimal, KeyfoldError } from '@keyfold/core'
import {
  addScaled,
  describe,
  isExactDecimal,
  isTrue,
  narrowBigint,
  toNumeric,
  toTime,
  wrongType,
  type Scaled,
} from '@keyfold/core/internal'
import { checkRoom } from '../room.js'
import { BOOLEAN, NUMBER, type Operation, type Shortcut } from '../tree.js'
import { byDigits, scaledOf, type Forms } from './by-digits.js'
import {
  divideFinely,
  divideScaled,
  multiplyScaled,
  remainderScaled,
  subtractScaled,
} from './decimals.js'
import { durationAdvice, isDate, shifted } from './shift-date.js'
import { zonelessAsText } from './zoneless.js'

type Numeric = number | bigint

type Operator = (left: unknown, right: unknown) => Numeric | ExactDecimal | null

/** What `agg.sum` takes. Text that holds a date gets advice, since dates in files are text. */
function toOperand(value: unknown): Numeric {
  if (typeof value !== 'string' || toTime(value) === undefined) return toNumeric(value)
  throw wrongType('a number (to reckon with text as a date, put date(…) round it)', value)
}

/** A result that does not exist, such as the root of -1, is `null`. */
export function orNull(result: number): number | null {
  return Number.isNaN(result) ? null : result
}

/** An operator that gives an exact decimal if either operand is one. */
function keepingDecimals(ofDecimals: Forms['ofDecimals'], ofOthers: Operator): Operator {
  return (left, right) => {
    if (!isExactDecimal(left) && !isExactDecimal(right)) return ofOthers(left, right)
    const result = ofDecimals(checkedScaledOf(left), checkedScaledOf(right))
    return result === null ? null : new ExactDecimal(...result)
  }
}

/** A decimal changes nothing about what the other operand may be. */
function checkedScaledOf(value: unknown): Scaled {
  if (!isExactDecimal(value)) toOperand(value)
  return scaledOf(value)
}

/** An operator that keeps whole numbers exact, as bigints where no number can hold them. */
function exactly(forms: Forms, ofBigints: (a: bigint, b: bigint) => bigint | null): Operator {
  return keepingDecimals(forms.ofDecimals, (left, right) => {
    const [a, b] = [toOperand(left), toOperand(right)]
    if (!isWhole(a) || !isWhole(b)) return inexactly(forms, left, right, a, b)
    if (typeof a === 'number' && typeof b === 'number') {
      const result = forms.ofNumbers(a, b)
      if (Number.isSafeInteger(result)) return result
    }
    const result = ofBigints(BigInt(a), BigInt(b))
    return result === null ? null : narrowBigint(result)
  })
}

/** A floating-point result. An operand that had to be converted is text or a library's decimal. */
function inexactly(
  forms: Forms,
  left: unknown,
  right: unknown,
  a: Numeric,
  b: Numeric,
): number | null {
  const [x, y] = [Number(a), Number(b)]
  return orNull(
    a === left && b === right ? forms.ofNumbers(x, y) : byDigits(forms, left, right, x, y),
  )
}

/** A number past 2^53 has been rounded already, and stays a floating-point number. */
function isWhole(value: Numeric): boolean {
  return typeof value === 'bigint' || Number.isSafeInteger(value)
}

const addNumbers = exactly(
  { ofNumbers: (a, b) => a + b, ofDecimals: addScaled, degree: 1 },
  (a, b) => a + b,
)
const subtractNumbers = exactly(
  { ofNumbers: (a, b) => a - b, ofDecimals: subtractScaled, degree: 1 },
  (a, b) => a - b,
)
const multiply = exactly(
  { ofNumbers: (a, b) => a * b, ofDecimals: multiplyScaled, degree: 2 },
  (a, b) => a * b,
)
const remainder = exactly(
  { ofNumbers: (a, b) => a % b, ofDecimals: remainderScaled, degree: 1 },
  (a, b) => (b === 0n ? null : a % b),
)

const QUOTIENT: Forms = { ofNumbers: (a, b) => a / b, ofDecimals: divideFinely, degree: 0 }

const divide = keepingDecimals(divideScaled, (left, right) => {
  const [a, b] = [toOperand(left), toOperand(right)]
  return Number(b) === 0 ? null : inexactly(QUOTIENT, left, right, a, b)
})

function power(left: unknown, right: unknown): number | null {
  const [a, b] = [Number(toOperand(left)), Number(toOperand(right))]
  return a === 0 && b < 0 ? null : orNull(a ** b)
}

function add(a: unknown, b: unknown): unknown {
  if (typeof a === 'string' || typeof b === 'string') return joinTexts(a, b)
  if (isTime(a)) return shifted(a, Number(toNumeric(b)))
  return isTime(b) ? shifted(b, Number(toNumeric(a))) : addNumbers(a, b)
}

function joinTexts(a: unknown, b: unknown): string {
  const [first, second] = [zonelessAsText(a), zonelessAsText(b)]
  if (typeof first === 'string' && typeof second === 'string') {
    checkRoom(first.length + second.length)
    return first + second
  }
  const advice =
    (isTime(a) ? durationAdvice('…', '+', b) : undefined) ??
    'convert one of them with text(), number(), decimal() or date()'
  throw new KeyfoldError('wrong-type', `cannot add ${describe(a)} and ${describe(b)}; ${advice}`)
}

function subtract(a: unknown, b: unknown): unknown {
  if (!isTime(a)) return subtractNumbers(a, b)
  if (isTime(b)) return toTime(a)! - toTime(b)!
  const advice = typeof b === 'string' && /\D$/.test(b) ? durationAdvice('…', '-', b) : undefined
  if (advice === undefined) return shifted(a, -Number(toOperand(b)))
  throw new KeyfoldError('wrong-type', `cannot subtract ${describe(b)}; ${advice}`)
}

/** The first test saves spelling a decimal, only to find that it is no time. */
function isTime(value: unknown): boolean {
  return !isExactDecimal(value) && isDate(value)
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
  ['*', { run: multiply, shortcut: onNumbers('*'), gives: NUMBER }],
  ['/', { run: divide, shortcut: onNumbers('/'), gives: NUMBER }],
  ['%', { run: remainder, shortcut: onNumbers('%'), gives: NUMBER }],
  // `NaN ** 0` is 1, so the shortcut's test would let it through.
  ['**', { run: power, gives: NUMBER }],
])

export const UNARY: ReadonlyMap<string, Operation> = new Map<string, Operation>([
  ['-', { run: (value) => subtractNumbers(0, value), gives: NUMBER }],
  ['+', { run: (value) => (isExactDecimal(value) ? value : toOperand(value)), gives: NUMBER }],
  ['!', { run: (value) => !isTrue(value), takesNull: true, gives: BOOLEAN }],
])
