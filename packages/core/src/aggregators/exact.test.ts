import { Decimal } from 'decimal.js'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { outcome } from '../../../../test/support.js'
import { agg, aggregate, cast, run, type Aggregator } from '../index.js'

const Wide = Decimal.clone({ precision: 1000 })

function resultOf(aggregator: Aggregator<any>, values: unknown[]) {
  return run(values, aggregate({ fields: { result: aggregator } }))[0]!.result
}

describe('decimalSum', () => {
  test.each([
    [[0.1, 0.2], 0.3],
    [[10.1, '20.20', -30.3], 0],
    [['0.10000000000000000001', '-0.1'], 1e-20],
    [[2n ** 70n, 0.5, -(2n ** 70n)], 0.5],
    [[1, Infinity], Infinity],
    [Array<number>(30).fill(999_999_999.999999), 29_999_999_999.99997],
  ])('of %o is %d', (values, total) => {
    expect(resultOf(agg.decimalSum('$'), values)).toBe(total)
  })

  test('equals the sum that decimal.js makes', () => {
    const value = fc.oneof(
      fc.integer().map((cents) => cents / 100),
      fc.double({ min: -1e30, max: 1e30, noNaN: true }),
      fc.stringMatching(/^-?\d{1,20}\.\d{1,20}$/),
    )
    fc.assert(
      fc.property(fc.array(value, { minLength: 1 }), (values) => {
        expect(resultOf(agg.decimalSum('$'), values)).toBe(Wide.sum(...values).toNumber() + 0)
      }),
    )
  })

  test('rejects an exponent that would make every later addition slow', () => {
    const step = aggregate({ fields: { total: agg.decimalSum('$') } })
    const { rows, rejects } = outcome(['1e-999999999', 2], step)
    expect([rows, rejects[0]!.code]).toEqual([[{ total: 2 }], 'too-large'])
  })
})

describe('long integers', () => {
  const base = 1_700_000_000_000_000_000n

  test('keep their digits in every statistic', () => {
    const fields = {
      median: agg.median('$'),
      p25: agg.quantile({ of: '$', p: 0.25 }),
      mean: agg.mean('$'),
      stddev: agg.stddev('$'),
      r: agg.correlation({ x: '$', y: '$' }),
    }
    expect(run([base + 5n, `${base + 1n}`, `${base + 3n}.0`], aggregate({ fields }))).toEqual([
      { median: base + 3n, p25: base + 2n, mean: base + 3n, stddev: 2, r: 1 },
    ])
  })

  test('give a number where one is exact', () => {
    expect(resultOf(agg.median('$'), [1n, 2n])).toBe(1.5)
    expect(resultOf(agg.median('$'), [-base, base + 1n])).toBe(0.5)
    expect(resultOf(agg.median('$'), [0.5, 1.5, 2.5, base])).toBe(2)
  })

  test('spread as their offsets do', () => {
    fc.assert(
      fc.property(fc.array(fc.integer(), { minLength: 2 }), (offsets) => {
        const values = offsets.map((offset) => base + BigInt(offset))
        expect(resultOf(agg.variance('$'), values)).toBe(resultOf(agg.variance('$'), offsets))
      }),
    )
  })
})

test.each([
  ['9007199254740993.0', undefined],
  ['9007199254740993.', undefined],
  ['9.007199254740993e15', undefined],
  ['12345678901234567.89', undefined],
  ['1e-400', undefined],
  ['9007199254740992.00', 2 ** 53],
  ['6.022e23', 6.022e23],
  ['0.10000000000000001', 0.1],
  ['-0.0', -0],
])('cast of %s gives %s', (v, number) => {
  expect(outcome([{ v }], cast({ v: 'number' })).rows[0]?.v).toBe(number)
})
