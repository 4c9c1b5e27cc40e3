import { expect, test } from 'vitest'
import { rejectOf, rowsOf } from '../../../../test/step-fixtures.js'
import { split } from '../index.js'

test('split', () => {
  expect(rowsOf({ a: 'x,,y' }, split({ path: 'a', on: ',' }))).toEqual([{ a: ['x', '', 'y'] }])
  expect(rowsOf({ a: 'x' }, split({ path: 'a', on: ',', into: ['a', 'b'] }))).toStrictEqual([
    { a: 'x' },
  ])
  expect(rowsOf({}, split({ path: 'a', on: ',' }))).toEqual([{}])
  expect(rejectOf({ a: 5 }, split({ path: 'a', on: ',' })).code).toBe('wrong-type')
  expect(rejectOf({ a: 'x', b: 1 }, split({ path: 'a', on: ',', into: ['b'] })).code).toBe(
    'conflict',
  )
})
