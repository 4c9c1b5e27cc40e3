import { expect, test } from 'vitest'
import { agg, aggregate, run } from '../index.js'

test.each([
  [5, '2024-01-01', 7],
  ['2024-01-01', '5', '2024-02-01'],
  [5n, 7, '2024-01-01T10:00Z'],
])('a stray time among numbers is no max or min: %s, %s, %s', (...values) => {
  for (const extreme of [agg.min, agg.max]) {
    const step = aggregate({ fields: { it: extreme((value: any) => value) } })
    expect(() => run<unknown, unknown>(values, step)).toThrow(
      /both times and numbers, such as "2024-0/,
    )
  }
})
