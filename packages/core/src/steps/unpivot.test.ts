import { expect, test } from 'vitest'
import { rowsOf } from '../../../../test/step-fixtures.js'
import { unpivot } from '../index.js'

test('unpivot keeps a nested path, and makes a row of what lies beside it', () => {
  const step = unpivot({ keep: ['a.b'] })
  expect(rowsOf({ a: { b: 1 }, x: 5 }, step)).toEqual([{ a: { b: 1 }, name: 'x', value: 5 }])
  expect(rowsOf({ 'a.b': 1, x: 5 }, step)).toEqual([{ 'a.b': 1, name: 'x', value: 5 }])
  expect(rowsOf({ a: { b: 1, c: 2 } }, step)).toEqual([{ a: { b: 1 }, name: 'a', value: { c: 2 } }])
  expect(rowsOf({ a: 3 }, step)).toEqual([{ name: 'a', value: 3 }])
})
