import fc from 'fast-check'
import { expect, test } from 'vitest'
import { awkwardName, firstRejectOf } from '../../../../test/step-fixtures.js'
import { chain, invert, run } from '../index.js'

test('twice gives the same pairs', () => {
  const sorted = (tree: object) =>
    Object.entries(tree as Record<string, string[]>)
      .map(([key, values]) => [key, values.toSorted()])
      .sort()
  fc.assert(
    fc.property(fc.dictionary(awkwardName, fc.array(awkwardName, { minLength: 1 })), (tree) => {
      expect(Object.fromEntries(sorted(run([tree], chain(invert(), invert()))[0]!))).toEqual(
        Object.fromEntries(sorted(tree)),
      )
    }),
  )
})

test('a key with no values is not lost', () => {
  expect(run([{ t: { a: [], b: null, c: 1 } }], invert({ at: 't' }))).toEqual([
    { t: { null: ['a', 'b'], 1: ['c'] } },
  ])
})

test('values that would share a name are rejected, except in a Map', () => {
  expect(firstRejectOf({ a: 1, b: '1' }, invert())?.code).toBe('conflict')
  expect(run([new Map([[1, true]])], invert())).toEqual([new Map([[true, [1]]])])
})
