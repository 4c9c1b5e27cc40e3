import fc from 'fast-check'
import { expect, test } from 'vitest'
import { cyclic, range } from '../../../../test/support.js'
import { KeyMap, KeySet } from '../index.js'
import { KeyIndex } from './key-index.js'

class Point {}

test.each<[unknown, unknown]>([
  [NaN, NaN],
  [0, -0],
  [null, undefined],
  [new Date(5), new Date(5)],
  [
    { x: 1, y: [2] },
    { y: [2], x: 1 },
  ],
  [new URL('http://a.test'), new URL('http://a.test')],
  ['x'.repeat(20_000), 'x'.repeat(20_000)],
])('one key: %#', (a, b) => {
  expect(new KeySet([a, b]).size).toBe(1)
})

test.each<[unknown, unknown]>([
  [3, '3'],
  [3, 3n],
  [null, 'null'],
  [new Date(5), 5],
  [new Date(5), new Date(5).toISOString()],
  [['a,b'], ['a', 'b']],
  [[[1], 2], [[1, 2]]],
  [[], {}],
  [{ a: null }, {}],
  [[1], '[[n1;]]'],
  [new Point(), new Point()],
  [[Symbol('a')], [Symbol('a')]],
  [new URL('http://a.test'), 'http://a.test/'],
])('two keys: %#', (a, b) => {
  expect(new KeySet([a, b]).size).toBe(2)
})

test('KeyMap behaves as a Map of the keys in JSON', () => {
  const key = fc.constantFrom<unknown>(1, '1', null, [1], [[1]], { a: 1 }, 'a')
  fc.assert(
    fc.property(fc.array(fc.tuple(key, fc.option(fc.nat()))), (changes) => {
      const [map, model] = [new KeyMap(), new Map<string, unknown>()]
      for (const [each, value] of changes) {
        if (value === null)
          expect(map.delete(structuredClone(each))).toBe(model.delete(JSON.stringify(each)))
        else {
          map.set(each, value)
          model.set(JSON.stringify(each), value)
        }
      }
      expect([...map]).toEqual(Array.from(model, ([text, value]) => [JSON.parse(text), value]))
    }),
  )
})

test('a cyclic key is an error', () => {
  expect(() => new KeySet([cyclic()])).toThrow('cyclic')
})

test('keys past the capacity of a native Map are still found and deleted', () => {
  const index = new KeyIndex([], 3)
  const entries = range(100).map((n) => ({ key: [n % 10, n] }))
  entries.forEach((entry) => index.add(entry))
  expect(index.root.size).toBe(3)
  for (const { key } of entries.slice(0, 50)) index.delete(key)
  expect(entries.map(({ key }) => index.get([...key]))).toEqual(
    entries.map((entry, n) => (n < 50 ? undefined : entry)),
  )
})
