import { expect, test } from 'vitest'
import { firstRejectOf } from '../../../../test/step-fixtures.js'
import { outcome } from '../../../../test/support.js'
import { agg, nest, run } from '../index.js'

test('keys that would share a name reject the later record; Maps keep them apart', () => {
  const records = [
    { a: 3, b: 1 },
    { a: '3', b: 2 },
  ]
  const { rows, rejects } = outcome(records, nest({ by: ['a', 'b'], leaf: agg.count() }))
  expect(rows).toEqual([{ 3: { 1: 1 } }])
  expect(rejects[0]?.message).toMatch('into: "map"')
  expect(run(records, nest({ by: 'a', leaf: agg.sum('b'), into: 'map' }))).toEqual([
    new Map<unknown, number>([
      [3, 1],
      ['3', 2],
    ]),
  ])
})

test('an object cannot name a field', () => {
  expect(firstRejectOf({ a: {} }, nest({ by: 'a' }))).toMatchObject({
    code: 'wrong-type',
    path: 'a',
  })
})
