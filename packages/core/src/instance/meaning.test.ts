import { Temporal } from '@js-temporal/polyfill'
import { Binary, Decimal128, Double, Int32, Long, ObjectId, Timestamp, UUID } from 'bson'
import { Decimal } from 'decimal.js'
import fc from 'fast-check'
import { DateTime, Duration } from 'luxon'
import { describe, expect, test } from 'vitest'
import { outcome, range } from '../../../../test/support.js'
import {
  agg,
  aggregate,
  cast,
  KeySet,
  lookup,
  nest,
  orderBy,
  run,
  top,
  unique,
  where,
  type Aggregator,
} from '../index.js'
import { deserialize, serialize } from '../codec/codec.js'

const decimal128 = (text: string) => Decimal128.fromString(text)
const zoned = (text: string, zone: string) => DateTime.fromISO(text, { zone })
const objectId = (hex: string) => new ObjectId(hex.padStart(24, '0'))

function resultOf(aggregator: Aggregator<any>, values: unknown[]) {
  return run(values, aggregate({ fields: { result: aggregator } }))[0]!.result
}

/** Each list ascends, and the values inside one of its items are equal. */
const LADDERS: Record<string, unknown[][]> = {
  numbers: [
    [new Decimal('-1e500')],
    [new Decimal('-9007199254740993'), Long.fromString('-9007199254740993'), -9007199254740993n],
    [0, new Decimal(0), decimal128('-0.00'), new Int32(0)],
    [0.1, new Decimal('0.10'), new Double(0.1)],
    [new Decimal('0.1000000000000000000001'), decimal128('0.10000000000000000000010')],
    [new Decimal('0.1000000000000000000002')],
    [new Decimal('9.5'), decimal128('9.50'), 9.5],
    [new Decimal(20), Long.fromInt(20), 20],
    [new Decimal(100)],
    [Long.fromString('9007199254740992'), 9007199254740992n],
    [Long.fromString('9007199254740993'), Long.fromString('9007199254740993', true)],
    [new Decimal('1e500'), decimal128('10E+499')],
    [Infinity, new Decimal(Infinity)],
  ],
  instants: [
    [Temporal.Instant.fromEpochNanoseconds(-1n)],
    [zoned('2024-01-01T08:00', 'Asia/Tokyo'), new Date('2023-12-31T23:00Z')],
    [
      new Date('2024-01-01T00:00Z'),
      zoned('2024-01-01T01:00', 'Europe/Oslo'),
      Temporal.ZonedDateTime.from('2024-01-01T09:00[Asia/Tokyo]'),
    ],
    [Temporal.Instant.from('2024-01-01T00:00:00.000000001Z')],
    [Temporal.Instant.from('2024-01-01T00:00:00.00001Z')],
    [zoned('2023-12-31T20:00', 'America/New_York'), Temporal.Instant.from('2024-01-01T01:00Z')],
  ],
  bytes: [
    [new Uint8Array(), Buffer.alloc(0)],
    [Uint8Array.of(2), Buffer.from([2]), Uint8Array.of(2).buffer, new Binary(Buffer.from([2]))],
    [Buffer.from([9, 2, 0]).subarray(1), Uint8Array.of(2, 0)],
    [Buffer.from([10])],
    [new Binary(Buffer.from([255]))],
  ],
  'object ids': [[objectId('1e2')], [objectId('900'), objectId('900')], [objectId('a00')]],
  URLs: [[new URL('http://a.test/10'), new URL('http://a.test/10')], [new URL('http://a.test/9')]],
  'plain dates': [[Temporal.PlainDate.from('2024-01-09')], [Temporal.PlainDate.from('2024-01-10')]],
  'luxon durations': [[Duration.fromObject({ hours: 2 })], [Duration.fromObject({ hours: 10 })]],
  'Temporal durations': [[Temporal.Duration.from('PT2H')], [Temporal.Duration.from('PT10H')]],
}

describe.each(Object.entries(LADDERS))('%s', (_, ladder) => {
  const records = ladder.flatMap((equals, rung) => equals.map((v) => ({ v, rung }))).reverse()
  const rungs = (rows: { rung: number }[]) => rows.map(({ rung }) => rung)

  test('are the same key when they are equal', () => {
    expect(rungs(run(records, unique({ by: 'v' })))).toEqual(range(ladder.length).reverse())
    const counts = run(records, aggregate({ by: ['rung', 'v'], fields: { n: agg.count() } }))
    expect(counts.map(({ n }) => n)).toEqual(ladder.map(({ length }) => length).reverse())
    expect(resultOf(agg.approxDistinct('v'), records)).toBe(ladder.length)
  })

  test('sort in order, few or many', () => {
    for (const all of [records, range(40).flatMap(() => records)]) {
      expect(rungs(run(all, orderBy('v')))).toEqual(rungs(all).sort((a, b) => a - b))
    }
    expect(rungs(run(records, top({ n: 1, order: 'v' })))).toEqual([0])
  })

  test('meet conditions as they sort', () => {
    for (const { v, rung } of records) {
      const kept = (test: object) => run(records, where({ v: test } as never))
      expect(kept({ eq: v })).toEqual(records.filter((each) => each.rung === rung))
      expect(kept({ in: [v] })).toEqual(records.filter((each) => each.rung === rung))
      expect(kept({ gt: v })).toEqual(records.filter((each) => each.rung > rung))
      expect(kept({ lte: v })).toEqual(records.filter((each) => each.rung <= rung))
    }
  })

  test('come out of min and max as they went in', () => {
    expect(ladder[0]).toContain(resultOf(agg.min('v'), records))
    expect(ladder.at(-1)).toContain(resultOf(agg.max('v'), records))
  })
})

test('decimals of any length sort as decimal.js compares them', () => {
  const text = fc.stringMatching(/^-?[019]{1,18}\.[019]{0,20}(e-?[0-9])?$/)
  fc.assert(
    fc.property(fc.array(text), (texts) => {
      const values = texts.map((each) => new Decimal(each))
      const sorted = values.slice().sort((a, b) => a.comparedTo(b))
      expect(run(values, orderBy('$'))).toEqual(sorted)
      expect(new KeySet(values).size).toBe(new Set(values.map((v) => v.toFixed())).size)
    }),
  )
})

test('an invalid value counts as missing in an order, and is refused by an aggregator', () => {
  for (const v of [new Decimal(NaN), decimal128('NaN'), DateTime.invalid('no')]) {
    expect(run([{ v }, { v: 1 }], orderBy({ desc: 'v' }))).toEqual([{ v: 1 }, { v }])
    expect(run([{ v }], where({ v: { lt: 5 } } as never))).toEqual([])
    for (const a of [agg.max('v'), agg.sum('v'), agg.decimalSum('v')]) {
      expect(outcome([{ v }], aggregate({ fields: { a } })).rejects).toHaveLength(1)
    }
  }
})

test('a record that only looks like bson is plain data', () => {
  const record = { _bsontype: 'Long', low: 1 }
  expect(outcome([{ v: record }], orderBy('v')).rejects).toHaveLength(1)
  expect(deserialize(serialize(record))).toEqual(record)
})

test('decimals are added exactly', () => {
  const amounts = [new Decimal('0.1'), decimal128('0.20')]
  expect(resultOf(agg.sum('$'), amounts)).toBe(0.3)
  expect(resultOf(agg.decimalSum('$'), amounts)).toBe(0.3)
  expect(resultOf(agg.mean('$'), amounts)).toBe(0.15)
  expect(resultOf(agg.median('$'), [new Decimal(100), new Decimal(20), 9.5])).toBe(20)
  const long = Long.fromNumber(2 ** 53 - 1)
  expect(resultOf(agg.sum('$'), [long, long, new Int32(1)])).toBe(2n ** 54n - 1n)
})

test('decimals and instants convert, name fields and find rows', () => {
  const record = { a: decimal128('1.50'), b: Long.MAX_VALUE, c: zoned('2024-01-01', 'Asia/Tokyo') }
  expect(run([record], cast({ a: 'number', b: 'string', c: 'date' }))).toEqual([
    { a: 1.5, b: '9223372036854775807', c: new Date('2023-12-31T15:00Z') },
  ])
  expect(outcome([record], cast({ b: 'number' })).rejects).toHaveLength(1)
  expect(run([record, { a: 1.5 }], nest({ by: 'a', leaf: agg.count() }))).toEqual([{ 1.5: 2 }])
  for (const from of [{ 7: 'x' }, new Map([[7, 'x']])]) {
    const [row] = run([{ id: Long.fromInt(7) }], lookup({ from, on: 'id', as: 'name' }))
    expect(row).toMatchObject({ name: 'x' })
  }
})

test.each(
  [
    ...Object.values(LADDERS).flat(2),
    new UUID(),
    new Binary(Buffer.from('abc'), 128),
    new Timestamp({ t: 2 ** 32 - 1, i: 7 }),
    DateTime.fromMillis(5, { zone: 'UTC+5:30', locale: 'nb' }),
    DateTime.fromMillis(5),
    DateTime.invalid('no'),
    Temporal.PlainDateTime.from('2024-01-01T10:00:00.000000001'),
    new (Decimal.clone({ precision: 3 }))('1.23456'),
  ].map((value) => [Object(value).constructor.name, value]),
)('a %s is saved and restored', (_, value: any) => {
  const [restored] = deserialize(serialize([value])) as any[]
  expect(restored.constructor).toBe(value.constructor)
  expect(String(restored)).toBe(String(value))
  expect(new KeySet([restored, value]).size).toBe(1)
  for (const name of ['unsigned', 'sub_type', 'zoneName', 'locale']) {
    expect(restored[name]).toBe(value[name])
  }
})
