import { readFileSync } from 'node:fs'
import { DuckDBInstance } from '@duckdb/node-api'
import fc from 'fast-check'
import { ExactDecimal, select } from 'keyfold'
import { describe, expect, test } from 'vitest'
import { keyfold, parseLines } from '../../../../test/command.js'
import { dataset, scratchFolder } from '../../../../test/files.js'
import { readAll, writeAll } from '../../../../test/plugins.js'

const { file } = scratchFolder()
const duckdb = await (
  await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })
).connect()

let count = 0

async function written(query: string, options = 'FORMAT parquet') {
  const path = file(`${count++}.parquet`)
  await duckdb.run(`COPY (${query}) TO '${path}' (${options})`)
  return path
}

/** DuckDB's rows, with integers by our rule. Without `keepNulls`, null fields are left out. */
async function rowsOf(query: string, keepNulls = true) {
  return (await duckdb.runAndReadAll(query)).getRowObjectsJS().map((row) => plain(row, keepNulls))
}

function plain(value: any, keepNulls: boolean): any {
  if (typeof value === 'bigint') return Number.isSafeInteger(Number(value)) ? Number(value) : value
  if (value instanceof Uint8Array) return new Uint8Array(value)
  if (Array.isArray(value)) return value.map((item) => plain(item, keepNulls))
  if (typeof value !== 'object' || value === null || value instanceof Date) return value
  const entries = Object.entries(value).filter(([, inner]) => keepNulls || inner !== null)
  return Object.fromEntries(entries.map(([name, inner]) => [name, plain(inner, keepNulls)]))
}

const table = (rows: number) => `SELECT i, i::INT AS small, i % 2 = 0 AS flag, i / 7 AS ratio,
  (i / 7)::FLOAT AS single, hash(i) AS unsigned, (hash(i) >> 1)::BIGINT * (1 - i % 2 * 2) AS large,
  CASE WHEN i % 3 > 0 THEN 'v' || i % 50 END AS label, md5(i::TEXT) || 'é' AS id, encode('b' || i) AS bytes,
  (i / -100)::DECIMAL(9, 2) AS price, (i / -100)::DECIMAL(38, 10) AS wide, DATE '1969-12-01' + i::INT AS day,
  TIMESTAMP '1969-12-31' + to_milliseconds(i * 1234567) AS time,
  CASE WHEN i % 5 > 0 THEN [i, NULL] WHEN i % 10 = 0 THEN [] END AS list,
  CASE WHEN i % 7 > 0 THEN { a: i, b: { c: CASE WHEN i % 4 > 0 THEN ['x' || i] END } } END AS struct,
  [[{ x: i, y: [i] }, NULL], [], NULL] AS nested, (CASE WHEN i % 2 = 0 THEN [i, 1] END)::INT[2] AS pair
  FROM range(${rows}) t(i)`

describe('reading what DuckDB writes', () => {
  test.each([
    ['uncompressed', 'v1', 300],
    ['snappy', 'v1', 4200],
    ['snappy', 'v2', 4200],
    ['gzip', 'v2', 300],
    ['zstd', 'v1', 300],
    ['brotli', 'v2', 300],
    ['lz4_raw', 'v1', 300],
  ])('with %s and the encodings of %s', async (codec, version, rows) => {
    const options = `COMPRESSION '${codec}', PARQUET_VERSION ${version}, ROW_GROUP_SIZE 2048`
    const path = await written(table(rows), options)
    expect(await readAll(path)).toEqual({ records: await rowsOf(`FROM '${path}'`), warnings: [] })
  })

  test.each([
    ['9007199254740991::BIGINT', 9007199254740991],
    ['-9007199254740992::BIGINT', -9007199254740992n],
    ['18446744073709551615::UBIGINT', 18446744073709551615n],
    ['4294967295::UINTEGER', 4294967295],
    ['0.3::DECIMAL(4, 1)', 0.3],
    ['1234567890123456.5::DECIMAL(18, 1)', 1234567890123456.5],

    [`'0.1'::DECIMAL(38, 30)`, 0.1],

    [`'-123456789012345678901234567890'::DECIMAL(38, 0)`, -123456789012345678901234567890n],
    [`TIMESTAMPTZ '2024-03-31 02:30:00+02'`, new Date('2024-03-31T00:30Z')],
    [`TIMESTAMP '9999-12-31 23:59:59.999'`, new Date('9999-12-31T23:59:59.999Z')],
    [`TIMESTAMP_NS '2024-01-01 00:00:00.123'`, new Date('2024-01-01T00:00:00.123Z')],
    [`['infinity', '-infinity']::DATE[]`, ['infinity', '-infinity']],
    [`'infinity'::TIMESTAMP`, 'infinity'],
    [`['13:05:00.00025', '10:00:00']::TIME[]`, ['13:05:00.00025', '10:00:00']],
    [`INTERVAL '14 months 2 days 3 seconds'`, { months: 14, days: 2, milliseconds: 3000 }],
    [`'0f0e0d0c-0b0a-0908-0706-050403020100'::UUID`, '0f0e0d0c-0b0a-0908-0706-050403020100'],
    [`'{"id":9007199254740993}'::JSON`, { id: 9007199254740993n }],
    [`chr(65279) || chr(65533)`, '\ufeff\ufffd'],
    [`[MAP { 'a': [1], 'b': NULL }, MAP {}, NULL]`, [{ a: [1], b: null }, {}, null]],
    [`MAP { [1]: 'a' }`, new Map([[[1], 'a']])],
  ])('%s', async (sql, value) => {
    const path = await written(`SELECT ${sql} AS value`)
    expect(await readAll(path)).toEqual({ records: [{ value }], warnings: [] })
  })

  test.each([
    ['-999999999999.999999', 'DECIMAL(18, 6)'],
    ['0.000012345678901234567891', 'DECIMAL(38, 24)'],
  ])('%s is text, with advice that makes it a decimal', async (digits, type) => {
    const path = await written(`SELECT '${digits}'::${type} AS v, [v] AS list`)
    const { records, warnings } = await readAll(path)
    expect(records).toEqual([{ v: digits, list: [digits] }])
    expect(warnings).toEqual(
      ['v', 'list'].map((name) => expect.stringContaining(`type: {"${name}":"decimal"}`)),
    )
    expect(await readAll(path, { type: { v: 'decimal', list: 'decimal' } })).toEqual({
      records: [{ v: new ExactDecimal(digits), list: [new ExactDecimal(digits)] }],
      warnings: [],
    })
  })

  test('a time is a Date at the millisecond before it, and as text has all its digits', async () => {
    const path = await written(`SELECT TIMESTAMP '1969-12-31 23:59:59.9999' AS a,
      TIMESTAMP_NS '2024-01-01 00:00:00.000999999' AS b, DATE '2024-01-15' AS c,
      TIMESTAMPTZ '2024-01-15 09:30:00.000001+01' AS d`)
    const dates = {
      a: new Date(-1),
      b: new Date('2024-01-01'),
      c: new Date('2024-01-15'),
      d: new Date('2024-01-15T08:30Z'),
    }
    expect(await readAll(path)).toEqual({ records: [dates], warnings: [] })
    const { records } = await readAll(path, {
      type: { a: 'text', b: 'text', c: 'text', d: 'text' },
    })
    expect(records).toEqual([
      {
        a: '1969-12-31T23:59:59.999900',
        b: '2024-01-01T00:00:00.000999999',
        c: '2024-01-15',
        d: '2024-01-15T08:30:00.000001Z',
      },
    ])
  })

  test('the type option converts a typed column, or says why not', async () => {
    const path =
      await written(`SELECT 7 AS n, '$1,200.50' AS price, 1.1::DECIMAL(9, 2) AS a, a AS b,
      0.5::DOUBLE AS f, DATE '2024-01-15' AS day, [1] AS list`)
    const type = {
      n: 'text',
      price: 'number',
      a: 'text',
      b: 'decimal',
      f: 'decimal',
      day: 'number',
      list: 'text',
      prise: 'text',
    } as const
    expect(await readAll(path, { type })).toEqual({
      records: [
        {
          n: '7',
          price: 1200.5,
          a: '1.10',
          b: new ExactDecimal('1.10'),
          f: new ExactDecimal('0.5'),
          day: new Date('2024-01-15'),
          list: [1],
        },
      ],
      warnings: [
        expect.stringContaining('"prise", which is no column; did you mean "price"?'),
        expect.stringContaining('`type: {"day":"number"}` does not fit'),
        expect.stringContaining('`type: {"list":"text"}` does not fit'),
      ],
    })
  })

  test('any name is a field, in its place', async () => {
    const path =
      await written(`SELECT { b: 1 } AS a, 2 AS "a.b", 3 AS "2024", { x: 4 } AS "__proto__",
      MAP { '__proto__': 5, '7': 6 } AS m`)
    await writeAll(file('names.ndjson'), (await readAll(path)).records)
    expect(readFileSync(file('names.ndjson'), 'utf8')).toBe(
      '{"a":{"b":1},"a.b":2,"2024":3,"__proto__":{"x":4},"m":{"__proto__":5,"7":6}}\n',
    )
  })

  test('only the needed columns are read, inside structs too', async () => {
    const path =
      await written(`SELECT { id: i, extra: DATE '300000-01-01' } AS user, [{ a: 1, b: 2 }] AS list,
      DATE '300000-01-01' AS far FROM range(2) t(i)`)
    await expect(readAll(path)).rejects.toThrow(/"user.extra" has a date more than 270,000 years/)
    const { records } = await readAll(path, { onlyFor: select(['user.id', 'list[0].a']) })
    expect(records[1]).toEqual({ user: { id: 1 }, list: [{ a: 1, b: 2 }] })
  })

  test('bytes are text if the type option says so', async () => {
    const path = await written(`SELECT encode('é') AS a, encode('é') AS b`)
    const { records } = await readAll(path, { type: { a: 'text' } })
    expect(records).toEqual([{ a: 'é', b: Uint8Array.of(0xc3, 0xa9) }])
  })

  test('a file without rows has no records', async () => {
    expect((await readAll(await written(table(0)))).records).toEqual([])
  })

  test('a VARIANT is refused by name', async () => {
    const path = await written('SELECT 1::VARIANT AS anything')
    await expect(readAll(path)).rejects.toThrow('the column "anything" is a VARIANT')
  })

  test('changed bytes give records, or an error that names the file, and take little memory', async () => {
    const paths = [
      await written(table(40), `COMPRESSION 'uncompressed'`),
      await written(table(40), `COMPRESSION 'uncompressed', PARQUET_VERSION v2`),
      await written(table(40), `COMPRESSION 'snappy'`),
      await written(table(40), `COMPRESSION 'lz4_raw'`),
    ]
    const largest = [0xfe, 0xff, 0xff, 0xff, 0x07]
    const patch = fc.oneof(fc.uint8Array({ minLength: 1, maxLength: 3 }), fc.constant(largest))
    const before = process.resourceUsage().maxRSS
    let refused = 0
    await fc.assert(
      fc.asyncProperty(
        fc.constantFrom(...paths),
        fc.noBias(fc.nat()),
        patch,
        async (path, at, bytes) => {
          const content = readFileSync(path)
          content.set(bytes, at % (content.length - bytes.length))
          await readAll(file('changed.parquet', content)).catch((error) => {
            expect(error).toMatchObject({ code: 'bad-file', file: file('changed.parquet') })
            refused++
          })
        },
      ),
    )
    expect(refused).toBeGreaterThan(20)
    expect(process.resourceUsage().maxRSS - before).toBeLessThan(150_000)
  })
})

describe('DuckDB reads what is written', () => {
  const scalars: fc.Arbitrary<unknown>[] = [
    fc.boolean(),
    fc.maxSafeInteger(),
    fc.double().map((number) => number + 0),
    fc.string({ unit: 'binary' }),
    fc.constantFrom('red', 'green'),
    fc.date({ min: new Date('0001-01-01'), max: new Date('9999-12-31'), noInvalidDate: true }),
    fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
    fc.bigInt(0n, 2n ** 64n - 1n),
    fc.uint8Array(),
  ]
  const sometimes = (values: fc.Arbitrary<unknown>) => fc.option(values, { freq: 4 })
  const recordsOf = (columns: fc.Arbitrary<unknown>[]) =>
    fc.record(Object.fromEntries(columns.map((values, n) => [`f${n}`, sometimes(values)])), {
      requiredKeys: ['f0'],
    })
  /** Random types, each as a source of its values. */
  const types = (depth: number): fc.Arbitrary<fc.Arbitrary<unknown>> =>
    depth === 0
      ? fc.constantFrom(...scalars)
      : fc.oneof(
          types(0),
          types(depth - 1).map((item) => fc.array(sometimes(item), { maxLength: 3 })),
          fc.array(types(depth - 1), { minLength: 1, maxLength: 3 }).map(recordsOf),
        )

  test('random records', async () => {
    const tables = fc
      .array(types(3), { minLength: 1, maxLength: 4 })
      .chain((columns) =>
        fc.array(recordsOf(columns), { minLength: 1, maxLength: 30, size: 'max' }),
      )
    await fc.assert(
      fc.asyncProperty(tables, async (rows) => {
        const path = file(`${count++}.parquet`)
        expect(await writeAll(path, rows)).toEqual([])
        const expected = plain(rows, false)
        expect(await rowsOf(`FROM '${path}'`, false)).toEqual(expected)
        expect(plain((await readAll(path)).records, false)).toEqual(expected)
      }),
    )
  })

  test('the earthquakes', async () => {
    const { features } = JSON.parse(readFileSync(dataset('earthquakes.json'), 'utf8'))
    expect(await writeAll(file('quakes.parquet'), features)).toEqual([])
    expect(await rowsOf(`FROM '${file('quakes.parquet')}'`)).toEqual(features)
  })

  test('the widest types, with statistics that let filters find each value', async () => {
    const path = file('wide.parquet')
    await writeAll(path, [
      { unsigned: 2n ** 64n - 1n, digits: -(10n ** 37n), mixed: 'a', none: null },
      { unsigned: 1, digits: 2n ** 64n, mixed: [1n << 60n], none: null },
    ])
    const query = `SELECT COLUMNS(*)::TEXT, typeof(mixed) AS type FROM '${path}'`
    expect(await rowsOf(`${query} WHERE unsigned = 18446744073709551615 AND digits < 0`)).toEqual([
      {
        unsigned: `${2n ** 64n - 1n}`,
        digits: `${-(10n ** 37n)}`,
        mixed: '"a"',
        none: null,
        type: 'JSON',
      },
    ])
    expect(await rowsOf(`${query} WHERE unsigned = 1 AND digits > 0`)).toMatchObject([
      { digits: `${2n ** 64n}`, mixed: `[${1n << 60n}]` },
    ])
  })

  test('no rows', async () => {
    await writeAll(file('empty.parquet'), [])
    expect(await rowsOf(`SELECT count(*) AS n FROM '${file('empty.parquet')}'`)).toEqual([{ n: 0 }])
  })
})

test('the command shares row groups among threads, with a Parquet lookup table', async () => {
  const sales = await written(
    'SELECT i % 3 AS shop, hash(i) % 100 AS n FROM range(9000) t(i)',
    'ROW_GROUP_SIZE 2048',
  )
  const shops = await written(`SELECT i AS id, 'shop ' || i AS name FROM range(3) t(i)`)
  const steps = [
    { lookup: { from: shops, key: 'id', on: 'shop', value: 'name', as: 'name' } },
    { aggregate: { by: 'name', fields: { total: { sum: 'n' } } } },
  ]
  const { stdout, stderr } = await keyfold(['run', JSON.stringify(steps), sales, '--workers', '2'])
  expect(stderr).toBe('')
  expect(parseLines(stdout)).toEqual(
    await rowsOf(
      `SELECT 'shop ' || shop AS name, sum(n) AS total FROM '${sales}' GROUP BY 1 ORDER BY 1`,
    ),
  )
})
