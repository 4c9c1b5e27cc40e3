import fc from 'fast-check'
import { expect, test } from 'vitest'
import { readOrder } from './order.js'
import { sortByKeys } from './sort.js'

const text = fc.string({ unit: fc.constantFrom('a', 'b', '\0', 'é', '\uffff', '😀'), maxLength: 3 })
const kinds = [
  fc.double(),
  fc.constantFrom(0, -0, 1, -1, Infinity, -Infinity, 2 ** 53, 5e-324),
  fc.date(),
  text,
  fc.tuple(fc.constantFrom('', 'same', 'the same start'), text).map((parts) => parts.join('')),
  fc.constantFrom('tie', 'tie\0', 'a longer tie'),
  fc.oneof(fc.nat(3), text, fc.boolean(), fc.bigInt(0n, 3n), fc.constant(new Date(1))),
  fc.constant(null),
]
const column = fc
  .constantFrom(...kinds)
  .chain((kind) => fc.array(fc.option(kind, { freq: 9 }), { minLength: 400, maxLength: 400 }))

test('sorting by radix gives what comparing gives', () => {
  fc.assert(
    fc.property(
      fc.array(fc.tuple(column, fc.constantFrom('asc', 'desc')), { minLength: 1, maxLength: 3 }),
      (terms) => {
        const ordering = readOrder(
          'order',
          terms.map(([values, way]) => ({ [way]: (row: number) => values[row] })),
        )
        const items = Array.from({ length: 400 }, (_, row) => ({ row, key: ordering.read(row) }))
        const expected = items.toSorted((a, b) => ordering.compare(a.key, b.key))
        expect(
          sortByKeys(items, ordering)
            .map(({ row }) => row)
            .join(),
        ).toBe(expected.map(({ row }) => row).join())
      },
    ),
    { numRuns: 200 },
  )
})
