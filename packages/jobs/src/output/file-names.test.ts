import { dirname } from 'node:path'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { FileNames } from './file-names.js'

test('ordinary keys are their own names, and others are escaped', () => {
  const names = new FileNames('{KEY}.csv', ['k'])
  const keys = ['New York', 'Zürich', -1.5, null, '', '..', 'a/b', '-rf', 'con', 'NEW YORK']
  expect(keys.map((key) => names.claim([key]).name)).toEqual([
    'New York.csv',
    'Zürich.csv',
    '-1.5.csv',
    'null.csv',
    '(empty).csv',
    '%2E%2E.csv',
    'a%2Fb.csv',
    '%2Drf.csv',
    '%63on.csv',
    'NEW YORK~2.csv',
  ])
})

test('no key leaves its folder, or shares a file where case and accents are folded', () => {
  const part = fc.oneof(
    fc.string({
      unit: fc.constantFrom(...'aAsSßẞé_./\\~2% \0', 'e\u0301', '\ud800'),
      maxLength: 3,
    }),
    fc.constantFrom(null, 'null', 2, -2, '語'.repeat(300), `${'語'.repeat(300)}!`),
  )
  const patterns = fc.constantFrom('out/{KEY}', 'out/{a}{b}.csv')
  fc.assert(
    fc.property(patterns, fc.array(fc.tuple(part, part), { size: 'medium' }), (pattern, keys) => {
      const names = new FileNames(pattern, ['a', 'b'])
      const claimed = keys.map((key) => names.claim(key).name)
      const folded = claimed.map((name) =>
        Buffer.from(name.normalize('NFD').toLowerCase()).toString(),
      )
      expect(new Set(folded).size).toBe(keys.length)
      for (const name of claimed) {
        expect(dirname(name)).toBe('out')
        expect(name).not.toMatch(/^out\/\.|[\\\0]/)
        expect(Buffer.byteLength(name)).toBeLessThan(255)
      }
    }),
  )
})

test.each(['out.csv', '{a}.csv', '{c}-{KEY}.csv'])('%s does not name two keys', (pattern) => {
  expect(() => new FileNames(pattern, ['a', 'b'])).toThrow('{KEY}')
})
