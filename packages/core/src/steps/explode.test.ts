import { expect, test } from 'vitest'
import { rejectOf, rowsOf } from '../../../../test/step-fixtures.js'
import { explode } from '../index.js'

test('explode numbers its items, can keep empty records, and overwrites nothing', () => {
  const step = explode({ path: 'xs', as: 'x', index: 'i', keepEmpty: true })
  expect(rowsOf({ xs: ['a', null] }, step)).toEqual([
    { x: 'a', i: 0 },
    { x: null, i: 1 },
  ])
  expect(rowsOf({ id: 1, xs: [] }, step)).toEqual([{ id: 1 }])
  expect(rejectOf({ xs: [1, 2], i: 9 }, step).code).toBe('conflict')
  expect(rowsOf([1, 2], explode('$'))).toEqual([1, 2])
})
