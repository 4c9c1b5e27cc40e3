import { expect, test } from 'vitest'
import { rowsOf } from '../../../../test/step-fixtures.js'
import { select } from '../index.js'

test('select keeps matches in their places', () => {
  expect(
    rowsOf({ xs: [{ a: 1, b: 2 }, { a: 3 }], 'p.q': 1, z: 0 }, select(['xs[*].a', 'p.q'])),
  ).toEqual([{ xs: [{ a: 1 }, { a: 3 }], 'p.q': 1 }])
  expect(rowsOf({ a: 1 }, select({ 'x.y': 'a', gone: 'b' }))).toStrictEqual([{ x: { y: 1 } }])
  expect(rowsOf({ a: null }, select(['a', 'b']))).toStrictEqual([{ a: null }])
})

test('select keeps a Map a Map', () => {
  const record = {
    users: new Map<unknown, object>([
      [5e9, { n: 1, x: 0 }],
      ['a', { n: 2 }],
    ]),
  }
  expect(rowsOf(record, select(['users.*.n']))).toEqual([
    {
      users: new Map<unknown, object>([
        [5e9, { n: 1 }],
        ['a', { n: 2 }],
      ]),
    },
  ])
})
