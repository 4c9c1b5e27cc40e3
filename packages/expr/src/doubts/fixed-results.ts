/**
 * Tests whose result the expression alone fixes. They get a warning, and are not refused: a program
 * that puts its user's values into an expression may well make one.
 */
import { isMissing, parseDecimal, toTime } from '@keyfold/core/internal'
import { shortened } from '../syntax/mistake.js'
import { constantOf, isConstant, isSamePart, partsIn, termsOf, type Part } from '../syntax/part.js'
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
const TESTS = ['!', '&&', '||', '??', '?']

/** A field's name in quotes, as SQL has it: `"first name" == "Ada"`. */
export function quotedNameProbes(parts: readonly Part[]): Probe[] {
  // A script that fills in `"$region" == "all" || region == "$region"` means the text.
  const values = parts
    .filter((part) => isMatching(part) && !part.operands.every(isConstant))
    .flatMap(({ operands }) => operands.map(constantOf))
  const lists = parts.filter(isComparing).flatMap(({ operands }) => operands.filter(isOrList))
  const listed = new Set(lists.flatMap(partsIn))
  return parts.flatMap((part) => {
    const quoted = listed.has(part) ? undefined : testedConstantsOf(part).find(isName)
    if (quoted === undefined || values.includes(constantOf(quoted))) return []
    const name = shortened(JSON.stringify(constantOf(quoted)))
    const problem = `${name} is text, so the test is the same for every record; for the field of that name, write $[${name}]`
    return known(doubtAbout(part, 'comparison', problem))
  })
}

function isMatching(part: Part): boolean {
  return isComparing(part) || SEARCHES.includes(part.operator ?? '')
}

/** The parts that a test looks at, if it may look at no field. */
function testedConstantsOf(part: Part): readonly Part[] {
  const { operator = '', operands } = part
  if (TESTS.includes(operator)) return operands.slice(0, 1)
  if (!isMatching(part) || !operands.every(isConstant)) return []
  const isAmongItems = operator === 'contains' && typeof constantOf(operands[0]!) !== 'string'
  return (isAmongItems ? operands.slice(1) : operands).flatMap(partsIn)
}

/** `(1 || 2)`, which is just 1. */
function isOrList(part: Part): boolean {
  return part.operator === '||' && termsOf(part, '||').every((term) => Boolean(constantOf(term)))
}

function isName(part: Part): boolean {
  const value = constantOf(part)
  if (typeof value !== 'string' || part.operands.length > 0 || value.trim() === '') return false
  return parseDecimal(value) === undefined && toTime(value) === undefined
}

/** `startsWith(lower(name), "A")`. */
export function searchProbes(part: Part): Probe[] {
  const [subject, other] = part.operands as [Part, Part | undefined]
  if (!SEARCHES.includes(part.operator ?? '') || other === undefined || isConstant(subject))
    return []
  const problem = notNormalized(caseChangeIn(subject), constantOf(other))
  return problem === undefined ? [] : [known(doubtAbout(part, 'comparison', problem))]
}

/** A test against a value that its subject never has, such as `weekday(day) == 0`. */
export function unreachableProbes(comparison: Comparison, all: readonly Comparison[]): Probe[] {
  const problem = problemOf(comparison, all)
  return problem === undefined ? [] : [known(doubtAbout(comparison.part, 'comparison', problem))]
}

function problemOf(comparison: Comparison, all: readonly Comparison[]): string | undefined {
  const { operator, subject, other, literals } = comparison
  const name = shortened(subject.text)
  if (operator === 'has') return undefined
  if (!isConstant(other) && isSamePart(subject, other))
    return 'both sides are the same; for a value of an earlier record, add it as a field first, with lag in an annotate step'
  if ((operator === '==' || operator === '!=') && isOrList(other)) {
    const items = termsOf(other, '||').map(({ text }) => text)
    return `|| gives only its first value; write ${operator === '!=' ? '!' : ''}contains([${shortened(items.join(', '))}], ${name})`
  }
  if (isOrdering(comparison) && literals.some(isMissing))
    return `this never holds, because null has no order; write ${name} != null`
  const testsForNull = (each: Comparison): boolean =>
    each.operator !== 'in' && each.literals.some(isMissing) && isSamePart(each.subject, subject)
  if (operator === 'in' && literals.some(isMissing) && !all.some(testsForNull))
    return `contains gives null for a missing value, and never finds it; take null out of the list, and add || ${name} == null`
  for (const literal of literals) {
    const problem = isEquality(comparison)
      ? (notNormalized(subject, literal) ?? notNormalized(caseChangeIn(subject), literal))
      : undefined
    if (problem !== undefined || isOutOfRange(comparison, literal))
      return problem ?? outOfRange(comparison, literal as number)
  }
  return undefined
}

/** Text that is trimmed or cut keeps its case, so `trim(lower(name))` has no capitals either. */
function caseChangeIn(part: Part): Part {
  const isCut = part.operator === 'trim' || part.operator === 'slice'
  return isCut ? caseChangeIn(part.operands[0]!) : part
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
