import fc from 'fast-check'
import { expect, test } from 'vitest'
import { expr } from '../expr.js'
import { replace, split } from '../functions/searching.js'
import type { Match } from './linear-search.js'
import { Pattern } from './pattern.js'

const atom = fc.constantFrom(
  ...['a', 'a', 'b', 'A', '.', '[ab]', '[^a]', '[\\]a]', '\\w', '\\s', '\\u0061', '😀', '\\n'],
)
const place = fc.constantFrom('^', '$', '\\b', '\\B', '(?=a)', '(?!ab|b)', '(?<=a)', '(?<!b)', '')
const quantifier = fc.constantFrom('', '', '*', '+', '?', '*?', '+?', '??', '{2}', '{0,2}', '{1,}?')

const { source } = fc.letrec<{ source: string; term: string }>((tie) => ({
  source: fc
    .array(fc.array(tie('term'), { maxLength: 3 }), { minLength: 1, maxLength: 2 })
    .map((choices) => choices.map((terms) => terms.join('')).join('|')),
  term: fc.oneof(
    { maxDepth: 2 },
    fc.tuple(atom, quantifier).map((parts) => parts.join('')),
    place,
    fc
      .tuple(fc.constantFrom('(', '(?:'), tie('source'), quantifier)
      .map(([opening, inner, count]) => `${opening}${inner})${count}`),
  ),
}))

const text = fc.string({ unit: fc.constantFrom('a', 'a', 'b', 'A', ' ', '\n', '😀'), maxLength: 6 })

/** A pattern that never uses the platform's engine. */
const linear = (source: string, flags: string): Pattern =>
  Object.assign(new Pattern(source, flags), { longestNative: -1 })

test('the linear search finds what JavaScript finds, with the same groups', () => {
  const flags = fc.constantFrom('', 'i', 'ms', 'u')
  fc.assert(
    fc.property(
      source,
      flags,
      fc.array(text, { minLength: 20, maxLength: 20 }),
      (source, flags, texts) => {
        const [ours, theirs] = [linear(source, flags), new RegExp(source, `${flags}g`)]
        const plain = (matches: any[]) => matches.map((match) => [match.index, ...match])
        for (const text of texts) {
          // V8 can start a match inside a surrogate pair, which the standard does not allow.
          if (flags === 'u' && /\\B|\(\?<?!/.test(source) && text.includes('😀')) continue
          const matches: Match[] = []
          ours.forEach(text, (match) => matches.push(match))
          expect(plain(matches)).toEqual(plain([...text.matchAll(theirs)]))
          const by = '<$1$&$$$2$10$0>'
          expect(replace(text, ours, by)).toBe(text.replace(theirs, by))
        }
      },
    ),
  )
})

test('split cuts where JavaScript does', () => {
  for (const source of ['a', 'a*', 'a*?', '\\b', '(?=b)', ' |$'])
    for (const text of ['a', 'ab', 'baab a', ' b '])
      expect(split(text, new Pattern(source, ''))).toEqual(text.split(new RegExp(source)))
})

// On the platform's engine, none of these would end.
test.each([
  '/(a+)+$/',
  '/^(a|aa)*$/',
  '/^(\\w+\\s?)*$/i',
  '/a*a*a*a*a*a*a*a*b/',
  '/(.*a){20}b/',
  '/^(A+a)+$/i',
  '/^(a*-?)+-/',
  `/^${'(a|a)'.repeat(60)}b/`,
  `/^${'a?'.repeat(60)}${'a'.repeat(60)}b/`,
])('%s ends on a near miss', (pattern) => {
  const isMatch = expr(`matches($, ${pattern})`)
  for (const length of [30, 60, 5000]) expect(isMatch(`${'a'.repeat(length)}!`)).toBe(false)
})

test('a pattern that is quadratic elsewhere takes a long text', () => {
  const padded = `a${' '.repeat(500_000)}b`
  expect(expr('replace($, /\\s+$/, "")')(`${padded}  `)).toBe(padded)
})
