import { describe, expect, test } from 'vitest'
import { rejectOf, rowsOf } from '../../../../test/step-fixtures.js'
import { outcome } from '../../../../test/support.js'
import { deserialize, serialize } from '../codec/codec.js'
import { fromSpec, lookup, run, toSpec } from '../index.js'
import { speltTable } from '../key/spelt-table.js'

const prices = [
  { shop: 'A', item: 1, price: 9 },
  { shop: 'A', item: 2, price: 8 },
  { shop: 'A', item: null, price: 7 },
]

describe('a key of several parts', () => {
  test('matches on all of them, and on none that is missing', () => {
    const step = lookup({
      from: prices,
      key: ['shop', 'item'],
      on: ['s', 'i'],
      value: 'price',
      as: 'p',
    })
    const rows = run([{ s: 'A', i: 2 }, { s: 'A', i: '2' }, { s: 'A' }], step)
    expect(rows.map(({ p }) => p)).toEqual([8, undefined, undefined])
  })

  test('finds a list in a Map, and names all its parts when it finds nothing', () => {
    const from = new Map([[['A', 1], 9]])
    const step = lookup({ from, on: ['s', 'i'], as: 'p', missing: 'reject' })
    const { rows, rejects } = outcome(
      [
        { s: 'A', i: 1 },
        { s: 'B', i: 1 },
      ],
      step,
    )
    expect([rows[0].p, rejects[0]!.reason]).toEqual([9, 'the table has no match for "B", 1'])
  })
})

test.each([
  [{ key: ['shop', 'item'] }, 'as many parts as "on"'],
  [{ key: 'shpo' }, 'did you mean "shop"?'],
  [{ key: ['shop', 'Item'], on: ['s', 'i'] }, 'did you mean "item"?'],
  [{ key: 'shop', value: 'cost' }, 'it has shop, item, price'],
  [{ from: { A: 1 }, on: ['s', 'i'] }, '"on" can be a list only'],
  [{ key: [], on: [] }, 'at least one selector'],
])('%j is refused', (options, message) => {
  expect(() => lookup({ from: prices, on: 's', as: 'p', ...options } as never)).toThrow(message)
})

describe('a table that is matched by spelling', () => {
  const cells = [
    '10001',
    '00501',
    '675127116845989889',
    '1.10',
    '2.5',
    '2.50',
    '12E3',
    'TRUE',
    '2024-01-31',
  ]
  const from = speltTable(cells.map((cell) => ({ cell })))
  const built = lookup({
    from,
    key: 'cell',
    on: 'v',
    value: 'cell',
    as: 'cell',
    missing: 'drop',
  } as never)
  const step = fromSpec(deserialize(serialize(toSpec(built))))

  test.each([
    [10001, ['10001']],
    [10001n, ['10001']],
    ['10001', ['10001']],
    [501, []],
    ['00501', ['00501']],
    [675127116845989889n, ['675127116845989889']],
    [675127116845989888n, []],
    [1.1, ['1.10']],
    ['1.1', []],
    [2.5, ['2.5']],
    ['2.50', ['2.50']],
    [12000, []],
    [true, ['TRUE']],
    [new Date('2024-01-31'), ['2024-01-31']],
    [null, []],
  ])('%o finds %j', (v, found) => {
    expect(run([{ v }], step).map((row: any) => row.cell)).toEqual(found)
  })

  test('judges each row by all its parts, and gives the typed row', () => {
    const typed = [
      { a: 'x', b: 1.1 },
      { a: 'y', b: 1.1 },
      { a: 7, b: 1.1 },
    ]
    const spelt = [
      { a: 'x', b: '1.1' },
      { a: 'y', b: '1,10' },
      { a: '7.0', b: '1.10' },
    ]
    const options = { from: speltTable(typed, spelt), key: ['a', 'b'], on: ['a', 'b'], as: 'row' }
    const records = [
      { a: 'y', b: 1.1 },
      { a: '7', b: 1.1 },
      { a: 7, b: 1.1 },
    ]
    const rows = run(records, lookup(options as never))
    expect(rows.map(({ row }: any) => row)).toEqual([typed[1], undefined, typed[2]])
  })
})

test('gives a row for each match, and keeps key types', () => {
  const from = [{ id: 1, v: 'a' }, { id: '1', v: 'b' }, { id: 1, v: 'c' }, { v: 'd' }]
  const step = lookup({ from, key: 'id', on: 'k', value: 'v', as: 'v' })
  expect(run([{ k: 1 }, {}], step)).toEqual([{ k: 1, v: 'a' }, { k: 1, v: 'c' }, {}])
})

test('finds numbers in an object, and dates in a Map', () => {
  expect(rowsOf({ k: 404 }, lookup({ from: { 404: 'gone' }, on: 'k', as: 'k' }))).toEqual([
    { k: 'gone' },
  ])
  expect(
    rowsOf({ k: new Date(1) }, lookup({ from: new Map([[new Date(1), 0]]), on: 'k', as: 'k' })),
  ).toEqual([{ k: 0 }])
})

test('rejects what has no match if asked, and what would be overwritten always', () => {
  expect(rejectOf({ k: 'x' }, lookup({ from: {}, on: 'k', as: 'v', missing: 'reject' })).code).toBe(
    'missing',
  )
  expect(rejectOf({ k: 'x', v: 1 }, lookup({ from: { x: 2 }, on: 'k', as: 'v' })).code).toBe(
    'conflict',
  )
})
