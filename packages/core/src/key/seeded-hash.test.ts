import { Decimal } from 'decimal.js'
import { expect, test } from 'vitest'
import { range } from '../../../../test/support.js'
import { seededHash } from './seeded-hash.js'

test.each([
  [0, -0],
  [null, undefined],
  [NaN, new Decimal(NaN)],
  [3, new Decimal('3.0')],
  [0.1, new Decimal('0.10')],
  [2n ** 70n, new Decimal(String(2n ** 70n))],
  [
    { a: 1, b: 2 },
    { b: 2, a: 1 },
  ],
])('equal keys hash alike: %s and %s', (a, b) => {
  expect(seededHash(['x', a], 1)).toBe(seededHash(['x', b], 1))
})

test.each([(n: number) => n, (n: number) => n / 8, (n: number) => `user-${n}`])(
  'another seed spreads the keys of one partition evenly: %s',
  (make) => {
    const partitionOf = (n: number, seed: number) => seededHash([make(n)], seed) & 15
    const sizes = range(16).fill(0)
    for (const n of range(100_000)) if (partitionOf(n, 0) === 0) sizes[partitionOf(n, 1)]!++
    expect(Math.max(...sizes) / Math.min(...sizes)).toBeLessThan(1.4)
  },
)
