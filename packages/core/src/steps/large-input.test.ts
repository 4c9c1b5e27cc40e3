import { expect, test } from 'vitest'
import { range } from '../../../../test/support.js'
import { fromSpec, group, run } from '../index.js'

// Nothing is timed here: a quadratic step would run for hours, and a spread would overflow the stack.

test('a group of two million items', () => {
  const step = fromSpec([
    { group: { by: 'k' } },
    { regroup: { by: 'key', value: 'items' } },
    { explode: 'items' },
    { aggregate: { fields: { max: { max: 'items' }, median: { median: 'items' } } } },
  ])
  expect(run(range(2_000_001), step)).toEqual([{ max: 2_000_000, median: 1_000_000 }])
})

test('a record of 100,000 fields', () => {
  const record = Object.fromEntries(range(100_000).map((n) => [`f${n}`, { [n]: n }]))
  const spec = [
    'unique',
    'flatten',
    'unflatten',
    { rekey: { map: Object.fromEntries(Object.keys(record).map((key) => [key, 'all'])) } },
    { deepGet: 'all' },
    'invert',
    { prune: { path: '*', where: { '[0]': '7' } } },
    { unpivot: { keep: [] } },
    { aggregate: { fields: { n: 'count' } } },
  ]
  expect(run([record], fromSpec(spec))).toEqual([{ n: 99_999 }])
})

test('100,000 keys that are objects', () => {
  expect(
    run(
      range(100_000).map((n) => ({ k: { n } })),
      group({ by: 'k' }),
    ),
  ).toHaveLength(100_000)
})
