import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { outcome, range } from '../../../../test/support.js'
import { Runner } from '../run/runner.js'
import { NOTHING } from '../engine/stage.js'
import {
  agg,
  aggregate,
  batch,
  chain,
  deepGet,
  fromSpec,
  group,
  limit,
  orderBy,
  pivot,
  run,
  top,
  unique,
  unpivot,
} from '../index.js'

describe('pivot', () => {
  test('undoes unpivot', () => {
    const cell = fc.option(fc.integer())
    fc.assert(
      fc.property(fc.array(fc.record({ a: cell, 2030: cell, 'x.y': cell })), (cells) => {
        const table = cells.map((row, id) => ({ id, ...row }))
        expect(
          run(
            table,
            chain(unpivot({ keep: ['id'] }), pivot({ by: 'id', column: 'name', value: 'value' })),
          ),
        ).toEqual(table)
      }),
    )
  })

  test.each([
    [{}, 'k', 'would overwrite the key'],
    [{}, '1', 'would share one field name'],
    [{ maxColumns: 1 }, 2, 'raise "maxColumns"'],
    [{ columns: [1] }, 2, 'is not among "columns"'],
  ])('with %j, the column %j is rejected and leaves no trace', (options, c, message) => {
    const step = fromSpec([{ pivot: { by: 'k', column: 'c', value: 'v', ...options } }])
    const { rows, rejects } = outcome(
      [
        { k: 'a', c: 1, v: 5 },
        { k: 'b', c, v: 6 },
      ],
      step,
    )
    expect(rows).toEqual([{ k: 'a', 1: 5 }])
    expect(rejects[0]?.message).toMatch(message)
  })

  test('listed columns are all there, filled', () => {
    const step = pivot({ by: 'k', column: 'c', value: agg.count(), columns: ['y', 'x'], fill: 0 })
    expect(JSON.stringify(run([{ k: 1, c: 'x' }], step))).toBe('[{"k":1,"y":0,"x":1}]')
  })
})

describe('orderBy', () => {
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
})

test.each([['v'], [{ desc: 'v' }], [['v', { desc: 'id' }]]])(
  'top by %j equals a stable sort and a limit',
  (order: any) => {
    const value = fc.oneof(
      fc.nat(4),
      fc.constantFrom(null, -Infinity, Infinity, NaN, -0, 2n, 'a', true),
    )
    fc.assert(
      fc.property(fc.array(value, { size: 'medium' }), fc.nat(5), (values, n) => {
        const records = values.map((v, id) => ({ v, id }))
        expect(run(records, top({ n, order }))).toEqual(
          run(records, chain(orderBy(order), limit(n))),
        )
      }),
    )
  },
)

test('unique by identity tells equal objects apart', () => {
  const one = { a: 1 }
  expect(run([one, { a: 1 }, one, 2, 2], unique({ identity: true }))).toEqual([one, one, 2])
})

test('batch flushes its remainder, and never an empty list', () => {
  expect(run(range(5), batch(2))).toEqual([[0, 1], [2, 3], [4]])
  expect(run(range(2), batch(2))).toEqual([[0, 1]])
})

test('a group has an item for every record', () => {
  expect(run([{ v: null }, {}], group({ by: 'k' as string, value: 'v' }))).toEqual([
    { k: null, items: [null, undefined] },
  ])
})

test('running rows do not change afterwards', () => {
  expect(run([1, 2], aggregate({ running: true, fields: { all: agg.list() } }))).toEqual([
    { all: [1] },
    { all: [1, 2] },
  ])
})

test('expireAfter forgets a key after that much silence', () => {
  let now = 0
  const host = { now: () => now }
  const totals = new Runner(
    chain(
      aggregate({ by: '$', running: true, expireAfter: '1s', fields: { n: agg.count() } }),
      deepGet('n'),
    ),
    {},
    host,
  )
  const firsts = new Runner(unique({ expireAfter: '1s' }), {}, host)
  const answers = [0, 999, 1998, 2998].map(
    (time) => ((now = time), [totals.push('a'), firsts.push('a') !== NOTHING]),
  )
  expect(answers).toEqual([
    [1, true],
    [2, false],
    [3, false],
    [1, true],
  ])
})

// Nothing is timed here: a quadratic step would run for hours, and a spread would overflow the stack.
describe('large input', () => {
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
})
