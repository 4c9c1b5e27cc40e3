import { KeyfoldError } from '@keyfold/core'
import { compareAlike, describe, isEqual, isMissing, toTime } from '@keyfold/core/internal'
import type { Call, Operation, Shortcut, Tree } from '../tree.js'

const isUnequal = (a: unknown, b: unknown): boolean => !isEqual(a, b)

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
  return { run: isNegated ? isUnequal : isEqual, takesNull: true, shortcut }
}

/** Whether it equals no other value of its own type. ISO text can, with another offset. */
function hasOneSpelling(value: unknown): boolean {
  if (typeof value === 'string') return toTime(value) === undefined
  return typeof value === 'boolean' || Number.isFinite(value)
}

export function isEquality({ run }: Call): boolean {
  return run === isEqual || run === isUnequal
}

/** Negative if `a` comes first. `NaN` is before and after nothing, and is what a gap gives. */
function order(a: unknown, b: unknown): number {
  if (isMissing(a) || isMissing(b) || Number.isNaN(a) || Number.isNaN(b)) return NaN
  const difference = compareAlike(a, b)
  if (!Number.isNaN(difference)) return difference
  const reason = `cannot compare ${describe(a)} with ${describe(b)}; convert one of them with number(), text() or date()`
  throw new KeyfoldError('wrong-type', reason)
}

function ordering(operator: string, holds: (difference: number) => boolean): [string, Operation] {
  const shortcut: Shortcut = ([a, b], otherwise) =>
    `typeof ${a} === 'number' && typeof ${b} === 'number' ? ${a} ${operator} ${b} : ${otherwise}`
  return [operator, { run: (a, b) => holds(order(a, b)), takesNull: true, shortcut }]
}

export const ORDERINGS: ReadonlyMap<string, Operation> = new Map([
  ordering('<', (difference) => difference < 0),
  ordering('<=', (difference) => difference <= 0),
  ordering('>', (difference) => difference > 0),
  ordering('>=', (difference) => difference >= 0),
])
