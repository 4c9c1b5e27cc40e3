import { KeyfoldError } from '@keyfold/core'
import {
  compareAlike,
  describe,
  isEqual,
  isExactDecimal,
  isList,
  isMissing,
  isPlainObject,
  kindOf,
  toDecimal,
  toTime,
} from '@keyfold/core/internal'
import { BOOLEAN, type Operation, type Shortcut, type Tree } from '../tree.js'
import { allZonelessAsText, zonelessAsText } from './zoneless.js'

/**
 * Equal as in `where`. But arithmetic chooses between numbers and bigints by itself, so here `5n`
 * equals 5. And inside a list or an object, too, a day equals its ISO text.
 */
export function equals(a: unknown, b: unknown): boolean {
  if (isEqual(a, b)) return true
  if (typeof a !== typeof b)
    return kindOf(a) === 'numbers' && kindOf(b) === 'numbers' && compareAsWritten(a, b) === 0
  const areAlike = isList(a)
    ? isList(b) && a.length === b.length
    : isPlainObject(a) && isPlainObject(b)
  return areAlike && isEqual(allZonelessAsText(a), allZonelessAsText(b))
}

/** Past 2^53, a number's binary value is not what is written. Beside a decimal, the latter counts. */
function compareAsWritten(a: unknown, b: unknown): number {
  if (isExactDecimal(a) && isRounded(b)) return compareAlike(a, toDecimal(b))
  return compareAlike(isExactDecimal(b) && isRounded(a) ? toDecimal(a) : a, b)
}

function isRounded(value: unknown): boolean {
  return Number.isInteger(value) && !Number.isSafeInteger(value)
}

const differs = (a: unknown, b: unknown): boolean => !equals(a, b)

/** `==`, or with `isNegated`, `!=`. */
export function equality(isNegated: boolean, operands: readonly Tree[]): Operation {
  const operator = isNegated ? '!==' : '==='
  const literals = operands.flatMap((operand) =>
    operand.kind === 'constant' ? [operand.value] : [],
  )
  let shortcut: Shortcut | undefined
  if (literals.some(isMissing)) shortcut = ([a, b]) => `(${a} == null) ${operator} (${b} == null)`
  else if (literals.some(hasOneSpelling)) {
    shortcut = ([a, b], otherwise) =>
      `typeof ${a} === typeof ${b} ? ${a} ${operator} ${b} : ${otherwise}`
  }
  return { run: isNegated ? differs : equals, takesNull: true, shortcut, gives: BOOLEAN }
}

/** Whether it equals no other value of its own type. ISO text can, with another offset. */
function hasOneSpelling(value: unknown): boolean {
  if (typeof value === 'string') return toTime(value) === undefined
  return typeof value === 'boolean' || Number.isFinite(value)
}

/** Negative if `a` comes first. `NaN` is before and after nothing, and is what a gap gives. */
function order(a: unknown, b: unknown): number {
  if (isMissing(a) || isMissing(b) || Number.isNaN(a) || Number.isNaN(b)) return NaN
  const difference = compareAsWritten(a, b)
  if (!Number.isNaN(difference)) return difference
  const asTexts = compareAlike(zonelessAsText(a), zonelessAsText(b))
  if (!Number.isNaN(asTexts)) return asTexts
  const reason = `cannot compare ${describe(a)} with ${describe(b)}; convert one of them with number(), text() or date()`
  throw new KeyfoldError('wrong-type', reason)
}

function ordering(operator: string, holds: (difference: number) => boolean): [string, Operation] {
  const shortcut: Shortcut = ([a, b], otherwise) =>
    `typeof ${a} === 'number' && typeof ${b} === 'number' ? ${a} ${operator} ${b} : ${otherwise}`
  return [
    operator,
    { run: (a, b) => holds(order(a, b)), takesNull: true, shortcut, gives: BOOLEAN },
  ]
}

export const ORDERINGS: ReadonlyMap<string, Operation> = new Map([
  ordering('<', (difference) => difference < 0),
  ordering('<=', (difference) => difference <= 0),
  ordering('>', (difference) => difference > 0),
  ordering('>=', (difference) => difference >= 0),
])
