/** The functions that look for text or a regular expression in a text. */
import { KeyfoldError } from '@keyfold/core'
import { describe } from '@keyfold/core/internal'
import type { Match } from '../pattern/linear-search.js'
import type { Pattern } from '../pattern/pattern.js'
import { checkLength } from './signature.js'

const REFERENCE = /\$(?:[$&]|\d\d?|<[^<>]*>)/g

export function split(text: string, on: string | Pattern): string[] {
  if (typeof on === 'string') return on === '' ? Array.from(text) : text.split(on)
  const parts: string[] = []
  let start = 0
  for (const match of on.all(text)) {
    const end = match.index + match[0]!.length
    // An empty match cuts only between two characters.
    if (end === start || match.index === text.length) continue
    parts.push(text.slice(start, match.index))
    start = end
  }
  parts.push(text.slice(start))
  return parts
}

/** Replaces every occurrence. Only after a regular expression does `$` mean anything in `by`. */
export function replace(text: string, what: string | Pattern, by: string): string {
  if (typeof what === 'string') {
    if (what === '') return text
    const parts = text.split(what)
    checkLength((parts.length - 1) * by.length)
    return parts.join(by)
  }
  let result = ''
  let start = 0
  const hasReferences = by.includes('$')
  for (const match of what.all(text)) {
    result += text.slice(start, match.index) + (hasReferences ? expand(by, match, what) : by)
    checkLength(result.length)
    start = match.index + match[0]!.length
  }
  return result + text.slice(start)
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
