import { readdirSync, readFileSync } from 'node:fs'
import { ExactDecimal } from '@keyfold/core'
import { parquetMetadata, parquetReadObjects } from 'hyparquet'
import { expect, test } from 'vitest'
import { scratchFolder } from '../../../../test/files.js'
import { readAll, writeAll } from '../../../../test/plugins.js'
import { range, seededRandom } from '../../../../test/support.js'

const { file, folder } = scratchFolder()
const path = file('rows.parquet')

async function roundTrip(rows: unknown[]) {
  const warnings = await writeAll(path, rows)
  return { records: (await readAll(path)).records, warnings }
}

const column = (...values: unknown[]) => values.map((v) => ({ v }))

test('a field that only the last row has is kept, in the place that it has there', async () => {
  const text = 'x'.repeat(3000)
  const rows: object[] = Array.from({ length: 4000 }, (_, id) => ({ id, text, user: { b: 1 } }))
  rows.push({ id: 0.5, late: new Date(5), text, user: { a: [true], b: 2n ** 60n } })
  const { records } = await roundTrip(rows)
  expect(records).toHaveLength(4001)
  expect(JSON.stringify(records[3999])).toBe(
    JSON.stringify({ id: 3999, late: null, text, user: { a: null, b: 1 } }),
  )
  expect(records[4000]).toEqual(rows[4000])
  expect(parquetMetadata(readFileSync(path)).row_groups.length).toBeGreaterThan(1)
})

test('any name is a field, in its place', async () => {
  const line = '{"b":1,"2024":{"toString":2,"7":3,"__proto__":4},"__proto__":5,"a.b":6,"":7}\n'
  await writeAll(path, (await readAll([line])).records)
  await writeAll(file('rows.ndjson'), (await readAll(path)).records)
  expect(readFileSync(file('rows.ndjson'), 'utf8')).toBe(line)
})

test('other values become the plain data that they stand for', async () => {
  const row = {
    map: new Map([['a', 1]]),
    pairs: new Map([[1, 'a']]),
    set: new Set([1]),
    floats: Float32Array.of(0.5),
    url: new URL('https://example.com/'),
    bytes: Buffer.from([1]),
    empty: {},
  }
  expect(await roundTrip([row])).toEqual({
    records: [
      {
        map: { a: 1 },
        pairs: [{ key: 1, value: 'a' }],
        set: [1],
        floats: [0.5],
        url: 'https://example.com/',
        bytes: Uint8Array.of(1),
        empty: {},
      },
    ],
    warnings: [],
  })
  expect((await roundTrip([1, 2])).records).toEqual([{ value: 1 }, { value: 2 }])
})

test.each([
  ['has both numbers and text', column(1, '1', null, 2.5)],
  ['has both objects and lists', column({ a: 1 }, [{ b: 2n ** 60n }], {})],
  ['has both big integers and floating-point numbers', column(0.5, 2n ** 60n + 1n)],
  ['has an integer of more than 38 digits', column(1, 10n ** 38n)],
  [
    'has objects with more than 1000 different names',
    Array.from({ length: 1100 }, (_, n) => ({ v: { [`id${n}`]: n } })),
  ],
])('a field that %s is written as JSON, with a warning', async (why, rows) => {
  expect(await roundTrip(rows)).toEqual({
    records: rows,
    warnings: [expect.stringContaining(`the field "v" ${why}`)],
  })
})

test('only the innermost mixed field is widened', async () => {
  const rows = column([{ at: new Date(1), n: 1 }], [{ at: new Date(2), n: 'two' }])
  expect(await roundTrip(rows)).toEqual({
    records: rows,
    warnings: [expect.stringContaining('the field "v[*].n" has both numbers and text')],
  })
})

test('flat records give the very file that the same values give in any other form', async () => {
  const random = seededRandom(1)
  const pick = <T>(...items: T[]) => items[random(items.length)]!
  const rows = range(6000).map((n) => ({
    few: pick('', ' ', 'é', '日本', '😀', '\0', null),
    many: `${pick('a', 'ü😀')}${random(1e6)}`.repeat(random(9)),
    whole: pick(random(9), -random(2 ** 31), Number.MAX_SAFE_INTEGER, -(2 ** 32), null),
    float: pick(0, -0, NaN, -Infinity, random(1e6) / 7),
    day: new Date(1000 * random(50)),
    flag: n < 100 || random(2) === 0,
    late: n < 5000 ? null : n,
  }))
  const disguise = (value: unknown) => ({ toJSON: () => value })
  const fields = rows.map((row) => Object.entries(row))
  await writeAll(path, rows)
  const bytes = readFileSync(path)
  for (const twin of [
    fields.map((entries) => new Map(entries)),
    fields.map((entries) => Object.fromEntries(entries.map(([name, v]) => [name, disguise(v)]))),
  ]) {
    await writeAll(path, twin)
    expect(readFileSync(path).equals(bytes)).toBe(true)
  }
  expect(await parquetReadObjects({ file: new Uint8Array(bytes).buffer })).toEqual(
    rows.map((row) => ({
      ...row,
      whole: row.whole === null ? null : BigInt(row.whole),
      late: row.late === null ? null : BigInt(row.late),
    })),
  )
})

test.each([
  ['DOUBLE', 7, 0.5, 0.5],
  ['FIXED_LEN_BYTE_ARRAY', 1.25, new ExactDecimal('0.5'), 0.5],
  ['FIXED_LEN_BYTE_ARRAY', -3, -(10n ** 30n) - 1n, -(10n ** 30n) - 1n],
  ['BYTE_ARRAY', 'é', 1, 1],
])('the last row makes a column %s in all row groups', async (type, early, late, read) => {
  const rows = column(early, null).flatMap((row) => Array<object>(70_000).fill(row))
  const { records } = await roundTrip([...rows, { v: late }])
  expect([records[0], records[69_999], records[70_000], records[140_000]]).toEqual(
    column(early, early, null, read),
  )
  const { row_groups: groups } = parquetMetadata(new Uint8Array(readFileSync(path)).buffer)
  expect(groups.map(({ columns }) => columns[0]!.meta_data!.type)).toEqual([type, type])
})

test('a decimal column has room for the places of smaller numbers', async () => {
  const numbers = [9.5, 1.25, 0.1 + 0.2, 1e-4 / 7]
  await writeAll(path, column(...numbers, new ExactDecimal('1')))
  const { records } = await readAll(path, { type: { v: 'decimal' } })
  expect(records.map(({ v }) => Number(String(v)))).toEqual([...numbers, 1])
})

test('the footer lists the encodings of values, dictionaries and levels', async () => {
  const rows = range(100).map((n) => ({ n, few: n % 2, flag: n < 50 }))
  await writeAll(path, rows)
  const { row_groups: groups } = parquetMetadata(new Uint8Array(readFileSync(path)).buffer)
  expect(groups[0]!.columns.map((chunk) => chunk.meta_data!.encodings)).toEqual([
    ['RLE', 'PLAIN'],
    ['RLE', 'PLAIN', 'RLE_DICTIONARY'],
    ['RLE'],
  ])
})

const circular: any = {}
circular.self = circular

test.each([
  ['"v" has both dates and text', column(new Date(), 'soon')],
  ['"v" has both text and numbers', column('a', 1, NaN)],
  ['"v" has both objects and numbers', column({ a: [new Date()] }, 1)],
  ['"v.a[1]" is an invalid date', column({ a: [null, new Date(NaN)] })],
  ['"v" has half of a surrogate pair', column('\ud83d')],
  ['"v" has half of a surrogate pair', column('\ud83d', '\ude00')],
  ['"v" is a function', column(() => 1)],
  ['"v" is a Promise', column(Promise.resolve())],
  ['"v" is nested more than 1000 levels deep', column(circular)],
])('refuses, and leaves the old file whole: the field %s', async (message, rows) => {
  const old = file('old.parquet', 'old')
  await expect(writeAll(old, rows)).rejects.toThrow(`the field ${message}`)
  expect(readFileSync(old, 'utf8')).toBe('old')
  expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([])
})
