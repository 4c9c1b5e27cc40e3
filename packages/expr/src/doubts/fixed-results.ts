/**
 * Tests whose result the expression alone fixes. They get a warning, and are not refused: a program
 * that puts its user's values into an expression may well make one.
 */
import { isMissing, parseDecimal, toTime } from '@keyfold/core/internal'
import { shortened } from '../syntax/mistake.js'
import { constantOf, isConstant, isSamePart, partsIn, type Part } from '../syntax/part.js'
import {
  holds,
  isComparing,
  isEquality,
  isOrdering,
  outcomeOf,
  type Comparison,
} from './comparisons.js'
import { resultOf } from './kinds.js'
import { doubtAbout, known, type Probe } from './probe.js'

const SEARCHES = ['contains', 'startsWith', 'endsWith', 'matches']

/** The operators that test their first operand. */
export const TESTS: readonly (string | undefined)[] = ['!', '&&', '||', '??', '?']

/** A field's name in quotes, as SQL has it: `"first name" == "Ada"`. */
export function quotedNameProbes(part: Part): Probe[] {
  const { operator = '', operands } = part
  let tested: readonly Part[] = []
  if (TESTS.includes(operator)) tested = operands.slice(0, 1).filter(isName)
  else if (isComparing(part) || SEARCHES.includes(operator)) {
    if (!operands.every(isConstant)) return unreachableStartProbes(part)
    const isAmongItems = operator === 'contains' && typeof constantOf(operands[0]!) !== 'string'
    tested = (isAmongItems ? operands.slice(1) : operands).flatMap(partsIn).filter(isName)
  }
  if (tested[0] === undefined) return []
  const name = shortened(JSON.stringify(constantOf(tested[0])))
  const problem = `${name} is text, so the test is the same for every record; for the field of that name, write $[${name}]`
  return [known(doubtAbout(part, 'comparison', problem))]
}

function isName(part: Part): boolean {
  const value = constantOf(part)
  if (typeof value !== 'string' || part.operands.length > 0 || value.trim() === '') return false
  return parseDecimal(value) === undefined && toTime(value) === undefined
}

/** `startsWith(lower(name), "A")`. */
function unreachableStartProbes(part: Part): Probe[] {
  const [subject, other] = part.operands as [Part, Part | undefined]
  // Inside trimmed text, there may be white space.
  if (isComparing(part) || other === undefined || subject.operator === 'trim') return []
  const problem = notNormalized(subject, constantOf(other))
  return problem === undefined ? [] : [known(doubtAbout(part, 'comparison', problem))]
}

/** A test against a value that its subject never has, such as `weekday(day) == 0`. */
export function unreachableProbes(comparison: Comparison): Probe[] {
  const problem = problemOf(comparison)
  return problem === undefined ? [] : [known(doubtAbout(comparison.part, 'comparison', problem))]
}

function problemOf(comparison: Comparison): string | undefined {
  const { operator, subject, other, literals } = comparison
  const name = shortened(subject.text)
  if (operator === 'has') return undefined
  if (!isConstant(other) && isSamePart(subject, other))
    return 'both sides are the same; for a value of an earlier record, add it as a field first, with lag in an annotate step'
  if (isOrdering(comparison) && literals.some(isMissing))
    return `this never holds, because null has no order; write ${name} != null`
  if (operator === 'in' && literals.some(isMissing))
    return `contains gives null for a missing value, and never finds it; take null out of the list, and add || ${name} == null`
  for (const literal of literals) {
    const problem = isEquality(comparison) ? notNormalized(subject, literal) : undefined
    if (problem !== undefined || isOutOfRange(comparison, literal))
      return problem ?? outOfRange(comparison, literal as number)
  }
  return undefined
}

function notNormalized(subject: Part, literal: unknown): string | undefined {
  // ISO text is compared as a time, in small letters too.
  if (typeof literal !== 'string' || toTime(literal) !== undefined) return undefined
  const normal = resultOf(subject)?.normalize?.(literal) ?? literal
  if (normal === literal) return undefined
  const [given, right] = [literal, normal].map((text) => shortened(JSON.stringify(text)))
  return `${shortened(subject.text)} never has ${given}; write ${right}`
}

function isOutOfRange(comparison: Comparison, literal: unknown): boolean {
  const range = resultOf(comparison.subject)?.range
  if (range === undefined || typeof literal !== 'number') return false
  if (isEquality(comparison)) return literal < range[0] || literal > range[1]
  // `hour(at) >= 0 && hour(at) < 6` is sound, though its first test always holds.
  return !range.some((end) => holds(comparison.operator, end, literal))
}

function outOfRange(comparison: Comparison, literal: number): string {
  const { subject, operator } = comparison
  const [least, most] = resultOf(subject)!.range!
  const range = most === Infinity ? `${least} or more` : `${least} to ${most}`
  const outcome = operator === 'in' ? `${literal} is never found` : `this ${outcomeOf(comparison)}`
  const sunday = subject.operator === 'weekday' ? '; write 7 for Sunday' : ''
  return `${outcome}, because ${shortened(subject.text)} gives ${range}${sunday}`
}
