import fc from 'fast-check'
import { expect, test } from 'vitest'
import { outcome } from '../../../../test/support.js'
import { orderBy, run, top } from '../index.js'

test('orders mixed kinds, with missing and NaN last', () => {
  const sorted = [false, -1, 2n, 10, new Date(0), '10', '9', [1], [1, 0], NaN, null]
  expect(run([...sorted.slice(0, 9).reverse(), NaN, null], orderBy('$'))).toEqual(sorted)
})

test('sorting by columns of numbers equals comparing the values', () => {
  const kinds = [
    fc.double(),
    fc.nat(3),
    fc.constantFrom('a', 'B', 'null', '10', '9', ''),
    fc.date(),
    fc.oneof(fc.nat(2), fc.string()),
  ]
  const kind = fc.constantFrom(...kinds.map((each) => fc.option<unknown>(each)))
  const tables = fc
    .tuple(kind, kind)
    .chain(([a, b]) => fc.array(fc.record({ a, b }), { minLength: 70 }))
  fc.assert(
    fc.property(tables, (records) => {
      const order = ['a', { desc: 'b' }] as const
      expect(run(records, orderBy(order))).toEqual(run(records, top({ n: 1000, order })))
    }),
  )
})

test('rejects what has no order', () => {
  expect(outcome([{ v: {} }], orderBy('v')).rejects).toMatchObject([
    { code: 'wrong-type', path: 'v' },
  ])
})
