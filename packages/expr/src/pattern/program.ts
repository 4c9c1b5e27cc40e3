import { badPattern, type Repeat, type Term } from './read-pattern.js'

/** One state of a search, and where it goes from there. */
export interface Instruction {
  readonly action: 'atom' | 'fork' | 'mark' | 'forget' | 'begin' | 'advance' | 'accept'
  /** The number of the atom or fork, or the slot in which a group's start or end is noted. */
  readonly operand: number
  next: Instruction | undefined
  /** What a fork tries if `next` fails. */
  other: Instruction | undefined
}

export interface Program {
  readonly start: Instruction
  readonly atoms: readonly Extract<Term, { kind: 'atom' }>[]
  readonly forkCount: number
}

/** Counted repeats are written out, so `(a{100}){100}` is 10,000 instructions. */
const MOST_INSTRUCTIONS = 10_000

/** Turns a regular expression into the states that a search walks through. */
export function compileProgram(root: Term): Program {
  const atoms: Program['atoms'][number][] = []
  let forkCount = 0
  let size = 0

  function grow(): void {
    if (++size > MOST_INSTRUCTIONS)
      throw badPattern('the regular expression is too large; use + or * for a long {count}')
  }

  function emit(action: Instruction['action'], operand: number, next?: Instruction): Instruction {
    grow()
    return { action, operand, next, other: undefined }
  }

  /** The way into `term`, which leads on to `next`. So a program is built from its end. */
  function compile(term: Term, next: Instruction): Instruction {
    switch (term.kind) {
      case 'atom':
        if (!atoms.includes(term)) atoms.push(term)
        return emit('atom', atoms.indexOf(term), next)
      case 'sequence':
        return term.terms.reduceRight((rest, each) => compile(each, rest), next)
      case 'choice':
        return term.terms
          .map((each) => compile(each, next))
          .reduceRight((other, first) => ({ ...emit('fork', forkCount++, first), other }))
      case 'group': {
        const end = emit('mark', 2 * term.number + 1, next)
        return emit('mark', 2 * term.number, compile(term.term, end))
      }
      case 'repeat':
        return compileRepeat(term, next)
    }
  }

  function compileRepeat(repeat: Repeat, exit: Instruction): Instruction {
    const isEndless = repeat.most === Infinity
    const isOneCharacter = repeat.term.kind === 'atom' && repeat.term.isCharacter
    let entry = exit
    for (let left = isEndless ? 1 : repeat.most - repeat.least; left > 0; left--) {
      const fork = emit('fork', forkCount++)
      const after = isEndless ? fork : entry
      // As in JavaScript, an optional round that takes no text fails.
      const round = isOneCharacter
        ? compileRound(repeat, after)
        : emit('begin', 0, compileRound(repeat, emit('advance', 0, after)))
      fork.next = repeat.isGreedy ? round : exit
      fork.other = repeat.isGreedy ? exit : round
      entry = fork
    }
    for (let left = repeat.least; left > 0; left--) {
      grow()
      entry = compileRound(repeat, entry)
    }
    return entry
  }

  function compileRound({ term, groups: [first, end] }: Repeat, next: Instruction): Instruction {
    let entry = compile(term, next)
    for (let number = first; number < end; number++) entry = emit('forget', 2 * number + 1, entry)
    return entry
  }

  const start = compile({ kind: 'group', number: 0, term: root }, emit('accept', 0))
  return { start, atoms, forkCount }
}
