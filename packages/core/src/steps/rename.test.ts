import { expect, test } from 'vitest'
import { rejectOf, rowsOf } from '../../../../test/step-fixtures.js'
import { rename } from '../index.js'

test('swaps, moves, and keeps a field in its place', () => {
  const [row] = rowsOf(
    { a: 1, b: 2, c: 3, d: { e: 4 } },
    rename({ a: 'b', b: 'a', c: 'x', 'd.e': 'y', gone: 'z' }),
  )
  expect(JSON.stringify(row)).toBe('{"b":1,"a":2,"x":3,"d":{},"y":4}')
})

test('rejects a record whose target is taken', () => {
  expect(rejectOf({ a: 1, b: null }, rename({ a: 'b' }))).toMatchObject({
    code: 'conflict',
    path: 'b',
  })
})
