/** The functions that look for text or a regular expression in a text. */
import { KeyfoldError } from '@keyfold/core'
import { describe } from '@keyfold/core/internal'
import type { Match } from '../pattern/linear-search.js'
import type { Pattern } from '../pattern/pattern.js'
import { checkLength, checkRoom, SHORT_TEXT } from '../room.js'
import { countCharacters } from './characters.js'

const REFERENCE = /\$(?:[$&]|\d\d?|<[^<>]*>)/g

/** Shorter text than this has room for all its parts, and they need not be counted. */
const FEW_PARTS = SHORT_TEXT / 32

/** How many pieces of a new text are gathered, before they are joined. */
const MOST_PIECES = 4096

export function split(text: string, on: string | Pattern): string[] {
  if (typeof on === 'string') {
    if (text.length > FEW_PARTS) checkRoom(0, on === '' ? countCharacters(text) : countOf(on, text))
    return on === '' ? Array.from(text) : text.split(on)
  }
  const parts: string[] = []
  let start = 0
  on.forEach(text, (match) => {
    const end = match.index + match[0]!.length
    // An empty match cuts only between two characters.
    if (end === start || match.index === text.length) return
    checkRoom(0, parts.push(text.slice(start, match.index)))
    start = end
  })
  parts.push(text.slice(start))
  return parts
}

function countOf(part: string, text: string): number {
  let count = 0
  for (let at = text.indexOf(part); at >= 0; at = text.indexOf(part, at + part.length)) count++
  return count
}

/** Replaces every occurrence. Only after a regular expression does `$` mean anything in `by`. */
export function replace(text: string, what: string | Pattern, by: string): string {
  if (what === '') return text
  let result = ''
  let start = 0
  let growth = 0
  // Text that is built with + keeps a node for each piece, many times the size of a short one.
  const pieces: string[] | undefined = text.length > FEW_PARTS ? [] : undefined
  function put(at: number, length: number, replacement: string): void {
    growth += replacement.length - length
    if (growth > 0) checkLength(at + length + growth)
    const piece = text.slice(start, at) + replacement
    if (pieces === undefined) result += piece
    else if (pieces.push(piece) === MOST_PIECES) result += pieces.splice(0).join('')
    start = at + length
  }
  if (typeof what === 'string') {
    for (let at = text.indexOf(what); at >= 0; at = text.indexOf(what, start))
      put(at, what.length, by)
  } else {
    const hasReferences = by.includes('$')
    if (by.length > FEW_PARTS) checkRoom(0, countOf('$', by))
    what.forEach(text, (match) =>
      put(match.index, match[0]!.length, hasReferences ? expand(by, match, what) : by),
    )
  }
  return result + (pieces?.join('') ?? '') + text.slice(start)
}

/** Fills in `$1`, `$<name>`, `$&` and `$$`, as JavaScript does. */
function expand(by: string, match: Match, { names }: Pattern): string {
  let length = 0
  return by.replace(REFERENCE, (reference) => {
    const [number, rest] = groupOf(reference, names)
    const filled = number < 0 ? rest : (match[number] ?? '') + rest
    checkLength((length += filled.length))
    return filled
  })
}

/** The group that a reference stands for, or -1, and what is left of it as plain text. */
function groupOf(reference: string, names: Pattern['names']): [number, string] {
  if (reference === '$$') return [-1, '$']
  if (reference === '$&') return [0, '']
  if (reference[1] === '<') {
    const number = names.indexOf(reference.slice(2, -1))
    return [number, number < 0 ? reference : '']
  }
  // With fewer than 12 groups, `$12` is group 1 and a 2.
  for (const end of [3, 2]) {
    const number = Number(reference.slice(1, end))
    if (number > 0 && number < names.length) return [number, reference.slice(end)]
  }
  return [-1, reference]
}

export function extract(text: string, pattern: Pattern, group?: unknown): string | null {
  const { names } = pattern
  const number =
    typeof group === 'string' ? names.indexOf(group) : (group ?? Math.min(1, names.length - 1))
  if (typeof number !== 'number' || !(number in names))
    throw new KeyfoldError('invalid', `the regular expression has no group ${describe(group)}`)
  return pattern.first(text)?.[number] ?? null
}
