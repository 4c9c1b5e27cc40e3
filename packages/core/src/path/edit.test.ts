import { expect, test } from 'vitest'
import { deepFreeze, thrownBy } from '../../../../test/support.js'
import { remove, set, update } from '../index.js'

test('set copies the way to the change, and shares the rest', () => {
  const before = deepFreeze({ a: { b: 1 }, c: {} })
  const after = set(before, 'a.b', 2)
  expect(after).toEqual({ a: { b: 2 }, c: {} })
  expect(after.c).toBe(before.c)
})

test('only brackets make lists', () => {
  expect(set({}, 'a[0].b.0', 1)).toEqual({ a: [{ b: { 0: 1 } }] })
  expect(set({ a: [1, 2] }, 'a[-1]', 3)).toEqual({ a: [1, 3] })
})

test('__proto__ is written as data', () => {
  const written = set({}, '__proto__.x', 1)
  expect(JSON.stringify(set(written, 'y', 2))).toBe('{"__proto__":{"x":1},"y":2}')
  expect(Object.getPrototypeOf(written)).toBe(Object.prototype)
})

test('a value in the way is never overwritten', () => {
  expect(thrownBy(() => set({ a: 5 }, 'a.b', 1)).message).toMatch('a is 5, not an object')
  expect(thrownBy(() => set({ a: [] }, 'a.length', 5)).code).toBe('conflict')
  expect(thrownBy(() => set({ a: {} }, 'a[0]', 1)).code).toBe('conflict')
  expect(thrownBy(() => set({}, 'a[4000000000]', 1)).code).toBe('too-large')
})

test('a flat column is changed where it is', () => {
  expect(update({ 'a.b': 1 }, 'a.b', (n) => n + 1)).toEqual({ 'a.b': 2 })
  expect(remove({ 'a.b': 1 }, 'a.b')).toEqual({})
})

test('Maps and instances keep their kind, and their getters', () => {
  class Sealed {
    readonly #secret = 1
    get secret() {
      return this.#secret
    }
  }
  const map = new Map([['a', 1]])
  expect(set(map, 'b', 2)).toEqual(
    new Map([
      ['a', 1],
      ['b', 2],
    ]),
  )
  expect(map.size).toBe(1)
  expect(set(new Sealed(), 'x', 2)).toBeInstanceOf(Sealed)
  expect(set(new Sealed(), 'x', 2).secret).toBe(1)
})

test('wildcards write to every match, and lists close up', () => {
  const value = deepFreeze({ xs: [{ n: 1 }, { n: 2 }] })
  expect(set(value, 'xs[*].ok', true)).toEqual({
    xs: [
      { n: 1, ok: true },
      { n: 2, ok: true },
    ],
  })
  expect(remove(value, 'xs[0]')).toEqual({ xs: [{ n: 2 }] })
  expect(remove(value, '$..n')).toEqual({ xs: [{}, {}] })
  expect(update({ n: { n: 1 } }, '$..n', (n) => [n])).toEqual({ n: [{ n: [1] }] })
})

test('removing what is not there makes nothing', () => {
  const value = { a: 1 }
  expect(remove(value, 'b.c')).toBe(value)
})
