import fc from 'fast-check'
import { expect, test } from 'vitest'
import { cyclic } from '../../../../test/support.js'
import { findPaths, get, getAll, getter, has } from '../index.js'

class Account {
  readonly #cents = 250
  get balance() {
    return this.#cents / 100
  }
  close() {}
}

const handler = () => {}

test.each<[string, unknown, string, unknown]>([
  ['falsy values', { a: 0 }, 'a', 0],
  ['null', { a: null }, 'a', null],
  ['through null', { a: null }, 'a.b', undefined],
  ['the length of a list', { a: [1, 2] }, 'a.length', 2],
  ['from the end', [1, 2], '[-2]', 1],
  ['past the start', [1, 2], '[-3]', undefined],
  ['not into text', { a: 'text' }, 'a.length', undefined],
  ['no index into text', { a: 'text' }, 'a[0]', undefined],
  ['no index into an object', { 0: 'x' }, '[0]', undefined],
  ['Map entries', new Map([['a', new Map([[0, 'x']])]]), 'a[0]', 'x'],
  [
    'Map entries named like its members',
    new Map([
      ['size', 9],
      ['get', 8],
    ]),
    'size',
    9,
  ],
  ["no Map's members", new Map(), 'get', undefined],
  ['getters', new Account(), 'balance', 2.5],
  ['no methods', new Account(), 'close', undefined],
  ["no class's constructor", new Account(), 'constructor', undefined],
  ['own functions', { handler }, 'handler', handler],
  ['no array methods', [], 'map', undefined],
  ['no prototype', {}, '__proto__', undefined],
  ['an own __proto__', JSON.parse('{"__proto__":1}'), '__proto__', 1],
  ['objects without a prototype', Object.assign(Object.create(null), { a: 1 }), 'a', 1],
  ['a flat column', { 'a.b[0]': 1 }, 'a.b[0]', 1],
  ['the nested value before a flat one', { 'a.b': 1, a: { b: 2 } }, 'a.b', 2],
  [
    'names that look like code',
    { '"]+process.exit()//\u2028': 1 },
    '["\\"]+process.exit()//\u2028"]',
    1,
  ],
])('reads %s', (_, value, path, expected) => {
  expect(get(value, path)).toBe(expected)
  expect(getter(path)(value)).toBe(expected)
  expect(has(value, path)).toBe(expected !== undefined)
})

test('a polluted Object.prototype stays unseen, by getters made earlier too', () => {
  const read = getter('planted')
  Object.defineProperty(Object.prototype, 'planted', { value: 1, configurable: true })
  try {
    expect([read({}), get({}, 'planted'), read({ planted: 2 })]).toEqual([undefined, undefined, 2])
  } finally {
    Reflect.deleteProperty(Object.prototype, 'planted')
  }
})

test('a compiled getter equals get', () => {
  const name = fc.constantFrom('a', 'b', '0', 'length', 'size', 'constructor', '__proto__', 'a.b')
  const value = fc.anything({
    key: name,
    withMap: true,
    withDate: true,
    withNullPrototype: true,
    withTypedArray: true,
  })
  const path = fc.array(fc.oneof(name, fc.integer({ min: -2, max: 2 })), { maxLength: 3 })
  fc.assert(
    fc.property(value, path, (root, segments) => {
      expect(getter(segments)(root)).toBe(get(root, segments))
    }),
    { numRuns: 2000 },
  )
})

test('the fallback is only for what is missing', () => {
  expect([get({ a: null }, 'a', 1), get({}, 'a', 1)]).toEqual([null, 1])
})

test('has sees a key that holds undefined', () => {
  expect(has({ a: undefined }, 'a')).toBe(true)
})

test('wildcards and descent give their matches in document order', () => {
  const value = { a: [{ n: 1, b: { n: 2 } }, {}], n: 3, m: new Map([['k', { n: 4 }]]) }
  expect(getAll(value, '$..n')).toEqual([3, 1, 2, 4])
  expect(getAll(value, 'm.*.n')).toEqual([4])
  expect(getAll(value, 'n')).toEqual([3])
  expect(getAll(value, '$..length')).toEqual([])
})

test('findPaths gives segments to climb with', () => {
  const value = { a: [{ id: 7, tags: ['x'] }] }
  const [path] = findPaths(value, (inner) => inner === 'x')
  expect(path).toEqual(['a', 0, 'tags', 0])
  expect(get(value, path!.slice(0, -2))).toBe(value.a[0])
})

test('a cycle is an error, and 1,000 levels are not', () => {
  expect(() => getAll(cyclic(), '$..x')).toThrow('cyclic')
  expect(() => findPaths(cyclic(), () => false)).toThrow('cyclic')
  const deep: unknown = JSON.parse('{"a":'.repeat(1000) + '1' + '}'.repeat(1000))
  expect(findPaths(deep, (inner) => inner === 1)[0]).toHaveLength(1000)
})
