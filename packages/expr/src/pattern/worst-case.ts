import type { Repeat, Term } from './read-pattern.js'

/** Whether an atom surely does not match this character. */
export type Excludes = (atom: string, character: string) => boolean

interface Cost {
  /** In how many ways the term can match. Whatever follows it is tried once for each. */
  readonly ways: number
  /** The steps that it takes to try them all. */
  readonly steps: number
}

/** The characters of which one must come next, if that is known. */
type Next = readonly string[] | undefined

const LITERAL = /^(?:[^\\.[]|\\[^\w])$/

/** The most steps that a backtracking engine can take at one place in a text of this length. */
export function worstCase(root: Term, length: number, excludes: Excludes = () => false): number {
  function costOf(term: Term, next: Next): Cost {
    if (term.kind === 'atom') return { ways: 1, steps: 1 }
    if (term.kind === 'group') return costOf(term.term, next)
    if (term.kind === 'repeat') return costOfRepeat(term, next)
    const isChoice = term.kind === 'choice'
    let ways = isChoice ? 0 : 1
    let steps = 1
    term.terms.forEach((each, index) => {
      const following = isChoice ? undefined : term.terms[index + 1]
      const inner = costOf(each, following === undefined ? next : startOf(following))
      steps += isChoice ? inner.steps : ways * inner.steps
      ways = isChoice ? ways + inner.ways : ways * inner.ways
    })
    return { ways, steps }
  }

  function costOfRepeat({ term, least, most }: Repeat, next: Next): Cost {
    const optional = Math.min(most - least, length)
    const rounds = least + optional
    // In `\S+ `, a character that is given back is no space, so all ways but one fail at once.
    if (
      term.kind === 'atom' &&
      term.isCharacter &&
      next?.every((each) => excludes(term.source, each))
    )
      return { ways: 1, steps: 2 * (rounds + 1) }
    const again = startOf(term)
    const inner = costOf(term, next && again && [...next, ...again])
    const paths = inner.ways === 1 ? 1 : inner.ways ** rounds
    return { ways: (optional + 1) * paths, steps: (rounds + 1) * paths * inner.steps }
  }

  return costOf(root, undefined).steps
}

function startOf(term: Term | undefined): Next {
  if (term === undefined || term.kind === 'choice') return undefined
  if (term.kind === 'atom')
    return term.isCharacter && LITERAL.test(term.source) ? [term.source.at(-1)!] : undefined
  if (term.kind === 'group') return startOf(term.term)
  if (term.kind === 'repeat') return term.least > 0 ? startOf(term.term) : undefined
  return startOf(term.terms[0])
}
