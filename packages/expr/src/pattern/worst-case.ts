import type { Term } from './read-pattern.js'

interface Cost {
  /** In how many ways the term can match. Whatever follows it is tried once for each. */
  readonly ways: number
  /** The steps that it takes to try them all. */
  readonly steps: number
}

/** The most steps that a backtracking engine can take at one place in a text of this length. */
export function worstCase(term: Term, length: number): number {
  return costOf(term, length).steps
}

function costOf(term: Term, length: number): Cost {
  if (term.kind === 'atom') return { ways: 1, steps: 1 }
  if (term.kind === 'group') return costOf(term.term, length)
  if (term.kind === 'repeat') {
    const inner = costOf(term.term, length)
    const optional = Math.min(term.most - term.least, length)
    const rounds = term.least + optional
    const paths = inner.ways === 1 ? 1 : inner.ways ** rounds
    return { ways: (optional + 1) * paths, steps: (rounds + 1) * paths * inner.steps }
  }
  let ways = term.kind === 'choice' ? 0 : 1
  let steps = 1
  for (const each of term.terms) {
    const inner = costOf(each, length)
    steps += term.kind === 'choice' ? inner.steps : ways * inner.steps
    ways = term.kind === 'choice' ? ways + inner.ways : ways * inner.ways
  }
  return { ways, steps }
}
