import { KeyfoldError } from '@keyfold/core'
import { checkRoom } from '../room.js'
import type { Instruction, Program } from './program.js'

/** The text of each group, from the whole match on, and where the match starts. */
export type Match = readonly (string | undefined)[] & { readonly index: number }

/** The first match in one text that starts at a position or later. Positions must not go back. */
export type Search = (from: number) => Match | null

/** Where an atom ends if it matches at a position, and otherwise -1. */
type Atom = (text: string, position: number) => number

/** Forks times characters. It bounds both the time and the memory of a search. */
const MOST_STATES = 50_000_000

/** A repeat leaves a way back for each round. Up to this many, their memory is of no concern. */
const LONG_TRAIL = 100_000

/**
 * Searches by backtracking, as JavaScript does and with the same results, but never tries a fork
 * twice at one position: what failed once would fail again. That makes the time linear in the text.
 */
export function linearSearch(
  program: Program,
  groupCount: number,
  flags: string,
): (text: string) => Search {
  const atoms = program.atoms.map(({ source, isCharacter }) => atomOf(source, isCharacter, flags))
  const isUnicode = flags.includes('u')
  // Each fork has two bits at each position: for a round that has taken text, and one that has not.
  const rowSize = Math.ceil(program.forkCount / 4)

  return (text) => {
    if (program.forkCount * text.length > MOST_STATES) {
      const reason = `a text of ${text.length} characters is too long for this regular expression`
      throw new KeyfoldError('too-large', reason)
    }
    const tried = new Uint8Array(rowSize * (text.length + 1))
    const slots = new Array<number>(2 * groupCount)
    /** What to go back to, in pairs: an instruction and its state, or a slot and its old value. */
    const trail: (Instruction | number)[] = []

    /** A state is a position, doubled, plus 1 while the present round has taken no text. */
    function matchesAt(start: number): boolean {
      let instruction: Instruction | undefined = program.start
      let state = 2 * start
      for (;;) {
        while (instruction === undefined) {
          if (trail.length === 0) return false
          const value = trail.pop() as number
          const target = trail.pop()!
          if (typeof target === 'number') slots[target] = value
          else {
            instruction = target
            state = value
          }
        }
        const { action, operand, next, other }: Instruction = instruction
        const position = state >> 1
        instruction = next
        if (action === 'atom') {
          const end = atoms[operand]!(text, position)
          if (end < 0) instruction = undefined
          else if (end > position) state = 2 * end
        } else if (action === 'fork') {
          const byte = position * rowSize + (operand >> 2)
          const bit = 1 << (2 * (operand & 3) + (state & 1))
          if (tried[byte]! & bit) instruction = undefined
          else if (trail.push(other!, state) > LONG_TRAIL) checkRoom(0, trail.length / 8)
          tried[byte]! |= bit
        } else if (action === 'mark' || action === 'forget') {
          trail.push(operand, slots[operand]!)
          slots[operand] = action === 'mark' ? position : -1
        } else if (action === 'begin') state |= 1
        else if (action === 'accept') return true
        else if (state & 1) instruction = undefined
      }
    }

    return (from) => {
      // Forks on the way to the last match did not fail, and those at its end can be met again.
      tried.fill(0, from * rowSize, (from + 1) * rowSize)
      slots.fill(-1)
      trail.length = 0
      for (let index = from; index <= text.length; index = after(text, index, isUnicode)) {
        if (matchesAt(index)) return Object.assign(groupsOf(text, slots), { index })
      }
      return null
    }
  }
}

/** The position after the character that starts at this one. */
export function after(text: string, position: number, isUnicode: boolean): number {
  return position + (isUnicode && text.codePointAt(position)! > 0xffff ? 2 : 1)
}

function groupsOf(text: string, slots: readonly number[]): (string | undefined)[] {
  const groups = []
  for (let slot = 0; slot < slots.length; slot += 2)
    groups.push(slots[slot + 1]! < 0 ? undefined : text.slice(slots[slot], slots[slot + 1]))
  return groups
}

function atomOf(source: string, isCharacter: boolean, flags: string): Atom {
  const sticky = new RegExp(source, `${flags}y`)
  const atom: Atom = (text, position) => {
    sticky.lastIndex = position
    return sticky.test(text) ? sticky.lastIndex : -1
  }
  if (!isCharacter) return atom
  // A table for ASCII saves a call of the platform's engine for each character.
  const ascii = Uint8Array.from(
    { length: 128 },
    (_, code) => atom(String.fromCharCode(code), 0) + 1,
  )
  return (text, position) => {
    if (position === text.length) return -1
    const code = text.charCodeAt(position)
    if (code >= 128) return atom(text, position)
    return ascii[code] === 0 ? -1 : position + 1
  }
}
