import fc from 'fast-check'
import { expect, test } from 'vitest'
import { deserialize, serialize } from './codec.js'
import { fieldNames, recordOf } from '../record/fields.js'

test('every value comes back with its type', () => {
  const key = fc.constantFrom('a', '~k', 'v', '__proto__', '1')
  const value = fc.anything({ key, withBigInt: true, withDate: true, withMap: true, withSet: true })
  fc.assert(
    fc.property(value, (original) => {
      expect(deserialize(serialize(original))).toEqual(original)
    }),
    { numRuns: 1000 },
  )
})

test('the order of integer-like fields comes back', () => {
  const record = recordOf([
    ['site', 'A'],
    ['2031', 5],
    ['2030', 3],
  ])
  expect(fieldNames(deserialize(serialize(record)) as object)).toEqual(['site', '2031', '2030'])
})
