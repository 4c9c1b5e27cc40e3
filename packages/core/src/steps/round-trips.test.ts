import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { awkwardName } from '../../../../test/step-fixtures.js'
import { asJson } from '../../../../test/support.js'
import { agg, chain, flatten, nest, run, unflatten, unnest } from '../index.js'

describe('flatten and unflatten', () => {
  test.each(['.', '/', '__', ' '])('round-trip with the separator %j', (separator) => {
    const record = fc.dictionary(
      awkwardName,
      fc.anything({ key: awkwardName, withDate: true, withBigInt: true }),
      { noNullPrototype: true },
    )
    fc.assert(
      fc.property(record, (value) => {
        expect(run([value], chain(flatten({ separator }), unflatten({ separator })))).toEqual([
          value,
        ])
      }),
      { numRuns: 300 },
    )
  })
})

describe('nest and unnest', () => {
  test('round-trip', () => {
    const tree = fc.dictionary(
      awkwardName,
      fc.dictionary(awkwardName, fc.integer(), { minKeys: 1 }),
    )
    const step = chain(
      unnest({ levels: ['a', 'b'], value: 'v' }),
      nest({ by: ['a', 'b'], leaf: agg.only('v') }),
    )
    fc.assert(
      fc.property(tree, (value) => {
        expect(asJson(run([value], step))).toEqual(asJson([value]))
      }),
    )
  })
})
