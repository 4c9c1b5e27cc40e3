import { describe, isMissing, parseDecimal } from '@keyfold/core/internal'
import { shortened } from '../syntax/mistake.js'
import { isConstant, type Part } from '../syntax/part.js'
import { isOrdering, rewritten, type Comparison } from './comparisons.js'
import { kindOfPart } from './kinds.js'
import { doubtAbout, type Probe, type Verdict } from './probe.js'

/** `a > b` where both hold numbers as text, so that "9" is above "10". */
export function textOrderProbes(comparison: Comparison): Probe[] {
  const { part, subject, other, literals } = comparison
  if (!isOrdering(comparison) || kindOfPart(subject) !== undefined) return []
  if (literals.some((literal) => typeof literal !== 'string')) return []
  const converted = (side: Part): string =>
    isConstant(side) ? String(Number(literals[0])) : `decimal(${shortened(side.text)})`
  return [
    {
      parts: [subject, other],
      needs: 'one',
      judge,
      explain(a, b) {
        const right = rewritten(comparison, converted(subject), converted(other))
        const problem = `${describe(a)} and ${describe(b)} are compared as text, and so in the wrong order for numbers; write ${right}`
        return doubtAbout(part, 'comparison', problem)
      },
    },
  ]
}

function judge(a: unknown, b: unknown): Verdict {
  if (isMissing(a) || isMissing(b)) return undefined
  if (typeof a !== 'string' || typeof b !== 'string') return 'fine'
  const [x, y] = [parseDecimal(a), parseDecimal(b)]
  if (x === undefined || y === undefined) return 'fine'
  return x !== y && x < y !== a < b ? 'suspect' : undefined
}
