import { isList } from '@keyfold/core/internal'
import { constantOf, isConstant, isSamePart, type Part } from '../syntax/part.js'

/** A comparison that depends on the record. A side that does not is always `other`. */
export interface Comparison {
  readonly part: Part
  /** As if `subject` stood on the left. `in` is for `contains(other, subject)`, and `has` for the reverse. */
  readonly operator: '==' | '!=' | '<' | '<=' | '>' | '>=' | 'in' | 'has'
  readonly subject: Part
  readonly other: Part
  /** The constants that `subject` is compared with: none, one, or the items of a list. */
  readonly literals: readonly unknown[]
}

const MIRRORED = new Map<string | undefined, Comparison['operator']>([
  ['==', '=='],
  ['!=', '!='],
  ['<', '>'],
  ['<=', '>='],
  ['>', '<'],
  ['>=', '<='],
])

export function isComparing({ operator }: Part): boolean {
  return MIRRORED.has(operator)
}

export function comparisonsIn(parts: readonly Part[]): Comparison[] {
  return parts.flatMap((part): Comparison | [] => {
    const [left, right] = part.operands as [Part, Part]
    const isContains = part.operator === 'contains'
    if ((!isContains && !isComparing(part)) || (isConstant(left) && isConstant(right))) return []
    const [subject, other] = isConstant(left) ? [right, left] : [left, right]
    const value = constantOf(other)
    const literals = isConstant(other) ? [value] : []
    if (!isContains) {
      const mirrored = MIRRORED.get(part.operator)!
      const operator = subject === left ? MIRRORED.get(mirrored)! : mirrored
      return { part, operator, subject, other, literals }
    }
    if (subject === left) return { part, operator: 'has', subject, other, literals }
    return isList(value) ? { part, operator: 'in', subject, other, literals: value } : []
  })
}

export function isEquality({ operator }: Comparison): boolean {
  return operator === '==' || operator === '!=' || operator === 'in'
}

export function isOrdering(comparison: Comparison): boolean {
  return !isEquality(comparison) && comparison.operator !== 'has'
}

/** The tests for equality with literals, by what they test. In `a == 1 || a == "1"`, either will do. */
export function equalitiesBySubject(comparisons: readonly Comparison[]): Comparison[][] {
  const groups: Comparison[][] = []
  for (const comparison of comparisons) {
    if (!isEquality(comparison) || comparison.literals.length === 0) continue
    const group = groups.find(([first]) => isSamePart(first!.subject, comparison.subject))
    if (group === undefined) groups.push([comparison])
    else group.push(comparison)
  }
  return groups
}

/** The comparison with other text for its two sides. */
export function rewritten({ operator }: Comparison, subject: string, other: string): string {
  if (operator === 'in') return `contains(${other}, ${subject})`
  return operator === 'has' ? `contains(${subject}, ${other})` : `${subject} ${operator} ${other}`
}

/** What a test for equality does, if the two sides cannot be equal. */
export function outcomeOf({ operator }: Comparison): string {
  return operator === '!=' ? 'always holds' : 'never holds'
}

/** Whether a number passes the test against another. */
export function holds(operator: Comparison['operator'], value: number, bound: number): boolean {
  if (value === bound) return operator !== '!=' && operator !== '<' && operator !== '>'
  return operator === '!=' || operator.startsWith(value < bound ? '<' : '>')
}
