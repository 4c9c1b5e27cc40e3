import { expect, test } from 'vitest'
import { range } from '../../../../test/support.js'
import { batch, run } from '../index.js'

test('batch flushes its remainder, and never an empty list', () => {
  expect(run(range(5), batch(2))).toEqual([[0, 1], [2, 3], [4]])
  expect(run(range(2), batch(2))).toEqual([[0, 1]])
})
