import { Decimal } from 'decimal.js'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { RowIndex } from './row-index.js'

const symbol = Symbol('key')
const part = fc.oneof(
  fc.nat(40),
  fc.constantFrom<unknown>(
    0,
    -0,
    NaN,
    0.5,
    2 ** 40,
    1n,
    '1',
    'null',
    null,
    true,
    'true',
    '',
    symbol,
    Number,
  ),
  fc.nat(2).chain((n) => fc.constantFrom<unknown>(new Date(n), [n], { n }, new Decimal(n))),
)

test('keys get the same rows in columns as in Maps', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(part, part), { maxLength: 300, size: 'max' }),
      fc.nat(20),
      (keys, mostFew) => {
        const [few, many] = [new RowIndex(), new RowIndex(mostFew)].map((index) =>
          keys.map((key) => {
            const row = index.get(key) ?? index.add(key)
            return [row, index.keyAt(row)]
          }),
        )
        expect(many).toEqual(few)
      },
    ),
  )
})

test('no key is lost as the table grows', () => {
  const index = new RowIndex(10)
  const keyOf = (row: number) => [`k${row % 77}`, row / 4]
  for (let row = 0; row < 20_000; row++) index.add(keyOf(row))
  expect(
    Array.from({ length: 20_000 }, (_, row) => index.get(keyOf(row))).every(
      (found, row) => found === row,
    ),
  ).toBe(true)
  expect(index.get(['k1', 0])).toBeUndefined()
})
