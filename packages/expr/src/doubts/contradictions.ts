/** Two tests of one value that cannot both hold, or cannot both fail: `a != 1 || a != 2`. */
import { isScalar, toTime } from '@keyfold/core/internal'
import { shortened } from '../syntax/mistake.js'
import { isSamePart, type Part } from '../syntax/part.js'
import { holds, isEquality, type Comparison } from './comparisons.js'
import { doubtAbout, known, type Probe } from './probe.js'

export function contradictionProbes(
  parts: readonly Part[],
  comparisons: readonly Comparison[],
): Probe[] {
  const withLiteral = comparisons.filter(
    ({ operator, literals }) => operator !== 'in' && operator !== 'has' && isScalar(literals[0]),
  )
  const byPart = new Map(withLiteral.map((comparison) => [comparison.part, comparison]))
  const chains = parts.filter(({ operator }) => operator === '&&' || operator === '||')
  const inner = new Set(
    chains.flatMap((chain) => chain.operands.filter((each) => each.operator === chain.operator)),
  )
  return chains
    .filter((chain) => !inner.has(chain))
    .flatMap((chain) => {
      const tests = termsOf(chain, chain.operator).flatMap((term) => byPart.get(term) ?? [])
      const problem = problemAmong(tests, chain.operator === '&&')
      return problem === undefined ? [] : known(doubtAbout(chain, 'comparison', problem))
    })
}

function termsOf(part: Part, operator: Part['operator']): Part[] {
  if (part.operator !== operator) return [part]
  return part.operands.flatMap((operand) => termsOf(operand, operator))
}

function problemAmong(tests: readonly Comparison[], isAnd: boolean): string | undefined {
  for (const [index, a] of tests.entries()) {
    const b = tests.slice(index + 1).find((later) => isFixed(a, later, isAnd))
    if (b === undefined) continue
    const [first, second] = [shortened(a.part.text), shortened(b.part.text)]
    return isAnd
      ? `this never holds, because no value passes both tests; for either, write ${first} || ${second}`
      : `this always holds, because every value passes one of the tests; for both, write ${first} && ${second}`
  }
  return undefined
}

/** Tries a value at each bound, between them, and beyond them. */
function isFixed(a: Comparison, b: Comparison, isAnd: boolean): boolean {
  const bounds = isSamePart(a.subject, b.subject) ? boundsOf(a, b) : undefined
  if (bounds === undefined) return false
  const [x, y] = bounds
  // `a < 0 || a >= 0` is a way to ask for any number.
  if (!isAnd && x === y) return false
  return [-Infinity, x, (x + y) / 2, y, Infinity].every((value) => {
    const [first, second] = [holds(a.operator, value, x), holds(b.operator, value, y)]
    return isAnd ? !(first && second) : first || second
  })
}

/** The two literals as numbers that are in the same order. */
function boundsOf(a: Comparison, b: Comparison): [number, number] | undefined {
  const [x, y] = [a.literals[0], b.literals[0]]
  if (typeof x === 'number' && typeof y === 'number') return [x, y]
  if (typeof x !== typeof y) return undefined
  const [from, to] = typeof x === 'string' ? [toTime(x), toTime(y)] : []
  // Two times within one millisecond may still differ.
  if (from !== undefined && to !== undefined) return from === to ? undefined : [from, to]
  return isEquality(a) && isEquality(b) ? [0, x === y ? 0 : 1] : undefined
}
