import { expect, test } from 'vitest'
import { firstRejectOf } from '../../../../test/step-fixtures.js'
import { unflatten } from '../index.js'

test.each([
  [{ a: 1, 'a.b': 2 }, 'conflict'],
  [{ 'a.b': 2, a: 1 }, 'conflict'],
  [{ a: null, 'a.b': 2 }, 'conflict'],
  [{ 'a.b': null, 'a["b"]': 2 }, 'conflict'],
  [{ 'a[0]': 1, 'a.b': 2 }, 'conflict'],
  [{ 'a[4000000000]': 1 }, 'too-large'],
  [{ ['a.'.repeat(2000) + 'a']: 1 }, 'too-large'],
  [{ 'a[*]': 1 }, 'invalid'],
  [{ 'a[': 1 }, 'invalid'],
  ['text', 'wrong-type'],
])('unflatten rejects case %#', (record, code) => {
  expect(firstRejectOf(record, unflatten())?.code).toBe(code)
})
