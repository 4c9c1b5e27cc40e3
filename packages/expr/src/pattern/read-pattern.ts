import { KeyfoldError } from '@keyfold/core'

/** A regular expression, taken apart. */
export type Term =
  /** One character, or a test of a place such as `^` or `(?=a)`, which the platform matches. */
  | { readonly kind: 'atom'; readonly source: string; readonly isCharacter: boolean }
  | { readonly kind: 'sequence' | 'choice'; readonly terms: readonly Term[] }
  | { readonly kind: 'group'; readonly number: number; readonly term: Term }
  | Repeat

export interface Repeat {
  readonly kind: 'repeat'
  readonly term: Term
  readonly least: number
  readonly most: number
  readonly isGreedy: boolean
  /** The groups inside it, which each round forgets: the first, and the one after the last. */
  readonly groups: readonly [number, number]
}

export interface ParsedPattern {
  readonly term: Term
  /** The name of each group, if it has one. Group 0 is the whole match. */
  readonly names: readonly (string | undefined)[]
  /** What stands inside each lookahead and lookbehind. */
  readonly lookarounds: readonly Term[]
}

const CLASS = String.raw`\[(?:\\.|[^\]\\])*\]`
const ESCAPE = String.raw`\\(?:u[\da-fA-F]{4}|x[\da-fA-F]{2}|c[a-zA-Z]|.)`
const UNICODE_ESCAPE = String.raw`\\[pPu]\{[^}]*\}|\\u[dD][89abAB]..\\u[dD][c-fC-F]..`
const OPENING = /\((?:\?(?:<?[=!]|<([^>]+)>|:))?/y
const QUANTIFIER = /(?:([*+?])|\{(\d+)(,(\d*))?\})(\?)?/y

/** Takes apart a regular expression that is known to be valid. */
export function readPattern(source: string, isUnicode: boolean): ParsedPattern {
  const atom = isUnicode
    ? new RegExp(`${UNICODE_ESCAPE}|${CLASS}|${ESCAPE}|.`, 'suy')
    : new RegExp(`${CLASS}|${ESCAPE}|.`, 'sy')
  const names: (string | undefined)[] = [undefined]
  const lookarounds: Term[] = []
  let position = 0

  function take(token: RegExp): RegExpExecArray | null {
    token.lastIndex = position
    const match = token.exec(source)
    if (match !== null) position = token.lastIndex
    return match
  }

  /** Reads up to the closing bracket, and takes that too. */
  function readChoice(): Term {
    const choices: Term[] = []
    do {
      const terms: Term[] = []
      while (!'|)'.includes(source[position] ?? ')')) terms.push(readRepeat())
      choices.push({ kind: 'sequence', terms })
    } while (source[position++] === '|')
    return choices.length === 1 ? choices[0]! : { kind: 'choice', terms: choices }
  }

  function readRepeat(): Term {
    const firstGroup = names.length
    const term = source[position] === '(' ? readGroup() : readAtom()
    const quantifier = take(QUANTIFIER)
    if (quantifier === null) return term
    const groups = [firstGroup, names.length] as const
    return { kind: 'repeat', term, groups, isGreedy: !quantifier[5], ...boundsOf(quantifier) }
  }

  function readGroup(): Term {
    const start = position
    const [opening, name] = take(OPENING)!
    if (opening === '(?:') return readChoice()
    if (opening === '(' || name !== undefined) {
      const number = names.push(name) - 1
      return { kind: 'group', number, term: readChoice() }
    }
    const groupCount = names.length
    lookarounds.push(readChoice())
    if (names.length > groupCount)
      throw badPattern('a lookahead or lookbehind cannot hold a group; write (?:…) for (…)')
    return { kind: 'atom', source: source.slice(start, position), isCharacter: false }
  }

  function readAtom(): Term {
    const [text] = take(atom)!
    if (/^\\[1-9kc]$/.test(text) || (text === '\\0' && /\d/.test(source[position] ?? '')))
      throw badPattern(`${text} is not supported: there are no backreferences or octal escapes`)
    return { kind: 'atom', source: text, isCharacter: !/^(?:[$^]|\\[bB])$/.test(text) }
  }

  return { term: readChoice(), names, lookarounds }
}

function boundsOf([, sign, least, comma, most]: RegExpExecArray): Pick<Repeat, 'least' | 'most'> {
  if (sign !== undefined) return { least: sign === '+' ? 1 : 0, most: sign === '?' ? 1 : Infinity }
  if (comma === undefined) return { least: Number(least), most: Number(least) }
  return { least: Number(least), most: most === '' ? Infinity : Number(most) }
}

export function badPattern(reason: string): KeyfoldError {
  return new KeyfoldError('bad-option', reason)
}
