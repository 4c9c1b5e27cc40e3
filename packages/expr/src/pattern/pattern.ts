import { after, linearSearch, type Match, type Search } from './linear-search.js'
import { compileProgram } from './program.js'
import { badPattern, readPattern, type Term } from './read-pattern.js'
import { worstCase, type Excludes } from './worst-case.js'

/** The platform's engine may take this many steps on one text: a millisecond or so. */
const MOST_STEPS = 1_000_000

/** Or this many for each character, however long the text is. */
const MOST_STEPS_EACH = 200

/**
 * A regular expression whose time is linear in the text, so that `/(a+)+$/` cannot hang a run.
 *
 * The platform's engine is many times faster than ours, but can backtrack without end. So it gets
 * the texts that are too short for this expression to do that, and `linearSearch` gets the others.
 */
export class Pattern {
  /** The name of each group, if it has one. Group 0 is the whole match. */
  readonly names: readonly (string | undefined)[]
  private readonly native: RegExp
  private readonly longestNative: number
  private readonly linear: (text: string) => Search

  constructor(source: string, givenFlags: string) {
    // Each function says by itself whether it wants every match.
    const flags = givenFlags.replace('g', '')
    if (/[^imsu]/.test(flags))
      throw badPattern('a regular expression takes the flags i, m, s and u')
    this.native = new RegExp(source, `${flags}g`)
    const { term, names, lookarounds } = readPattern(source, this.native.unicode)
    const lookaroundCost = lookarounds.reduce((sum, each) => sum + worstCase(each, Infinity), 0)
    if (lookaroundCost > MOST_STEPS_EACH) {
      throw badPattern(
        'a lookahead or lookbehind must be short, with no * or +; use a group, or a second matches()',
      )
    }
    this.names = names
    this.longestNative = longestSafeText(term, flags)
    this.linear = linearSearch(compileProgram(term), names.length, flags)
  }

  test(text: string): boolean {
    if (text.length > this.longestNative) return this.first(text) !== null
    this.native.lastIndex = 0
    return this.native.test(text)
  }

  first(text: string): Match | null {
    return text.length > this.longestNative ? this.linear(text)(0) : this.exec(text, 0)
  }

  /** Visits each match. None is kept, as a long text may have millions. */
  forEach(text: string, visit: (match: Match) => void): void {
    const search: Search =
      text.length > this.longestNative ? this.linear(text) : (from) => this.exec(text, from)
    for (let match = search(0); match !== null;) {
      visit(match)
      const end = match.index + match[0]!.length
      match = search(end > match.index ? end : after(text, end, this.native.unicode))
    }
  }

  private exec(text: string, from: number): Match | null {
    this.native.lastIndex = from
    return this.native.exec(text)
  }
}

function longestSafeText(term: Term, flags: string): number {
  const excludes: Excludes = (atom, character) => !new RegExp(atom, flags).test(character)
  if (worstCase(term, Infinity, excludes) <= MOST_STEPS_EACH) return Infinity
  const first = term.kind === 'sequence' ? term.terms[0] : undefined
  const startsOnce = first?.kind === 'atom' && first.source === '^' && !flags.includes('m')
  let longest = -1
  for (let length = 1; length < MOST_STEPS; length *= 2) {
    if ((startsOnce ? 1 : length) * worstCase(term, length, excludes) > MOST_STEPS) break
    longest = length
  }
  return longest
}
