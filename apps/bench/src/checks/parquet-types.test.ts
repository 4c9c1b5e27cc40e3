/** From Parquet to Parquet, columns keep their types and their values. DuckDB is the judge. */
import { DuckDBInstance } from '@duckdb/node-api'
import { ExactDecimal } from 'keyfold'
import { dateOf } from 'keyfold/formats/plugin'
import { describe, expect, test } from 'vitest'
import { keyfold } from '../../../../test/command.js'
import { scratchFolder } from '../../../../test/files.js'
import { writeAll } from '../../../../test/plugins.js'

const { file } = scratchFolder()
const duckdb = await (
  await DuckDBInstance.create(':memory:', { autoinstall_known_extensions: 'false' })
).connect()

let count = 0

async function written(query: string) {
  const path = file(`${count++}.parquet`)
  await duckdb.run(`COPY (${query}) TO '${path}'`)
  return path
}

/** The columns with their types, and every value as text. */
async function tableOf(query: string) {
  const read = async (sql: string) => (await duckdb.runAndReadAll(sql)).getRowsJson()
  return {
    columns: (await read(`DESCRIBE ${query}`)).map(([name, type]) => `${name} ${type}`),
    rows: await read(`SELECT COLUMNS(*)::TEXT FROM (${query})`),
  }
}

async function outputOf(args: string[]) {
  const path = file(`${count++}.parquet`)
  const { stderr, code } = await keyfold([...args, '-o', path])
  expect({ stderr, code }).toEqual({ stderr: '', code: 0 })
  return `FROM '${path}'`
}

const COLUMNS = {
  i8: '(-128 + n)::TINYINT',
  i16: '(n - 300)::SMALLINT',
  i64: '9007199254740993 + n',
  u8: '(255 - n)::UTINYINT',
  u32: '(4294967295 - n * 2000000000)::UINTEGER',
  u64: '(18446744073709551615 - n)::UBIGINT',
  f32: '(0.1 * n)::FLOAT',
  whole: 'n::DOUBLE',
  small: '(n / -4)::DECIMAL(4, 2)',
  money: '(12.5 * n)::DECIMAL(18, 2)',
  wide: '(n * 100000000000000000000)::DECIMAL(38, 0)',
  day: `[DATE '1969-12-31', DATE '2024-03-01', 'infinity'::DATE][n + 1]`,
  micros: `TIMESTAMP '1969-12-31 23:59:59.999999' + to_microseconds(n)`,
  nanos: `('2024-01-15 10:00:00.12345678' || n)::TIMESTAMP_NS`,
  zoned: `[TIMESTAMPTZ '2024-01-15 10:00:00.000001+02', '-infinity', '2024-07-01 00:00:00+00'][n + 1]`,
  clock: `TIME '23:59:59.99999' + to_microseconds(n)`,
  id: `('f50e8400-e29b-41d4-a716-44665544000' || n)::UUID`,
  span: 'to_months(n::INT) + to_seconds(3)',
  json: `['{"a":[1]}', '"text"', '7'][n + 1]::JSON`,
  bytes: `encode('b' || n)`,
  never: 'NULL::DATE',
  list: `[DATE '2024-01-15' + n::INT, NULL]`,
  struct: `{ price: (n / 2)::DECIMAL(9, 2), tags: []::TEXT[] }`,
  byText: `MAP { '7': n::SMALLINT, 'b': NULL }`,
  byNumber: `MAP { n::INT: 'x' }`,
  byFloat: `MAP { 1e20::DOUBLE: n, 1.5: 1 }`,
  byDay: `MAP { DATE '2024-01-15': [n] }`,
}
const list = Object.entries(COLUMNS).map(([name, sql]) => `${sql} AS ${name}`)
const all = await written(`SELECT n::INT AS n, ${list.join()} FROM range(3) t(n)
  UNION ALL BY NAME SELECT 3 AS n ORDER BY n`)
const input = `FROM '${all}'`
const keys = ['day', 'money', 'nanos', 'id', 'u8']
const by = keys.flatMap((key) => ['--by', key])

describe('columns that no step wrote keep their types', () => {
  test.each([
    ['a copy', ['convert'], input],
    ['a filter', ['convert', '--where', 'n > 0'], `${input} WHERE n > 0`],
    ['no rows', ['convert', '--where', 'n > 9'], `${input} WHERE n > 9`],
    ['a sort', ['convert', '--sort', '-nanos'], `${input} ORDER BY nanos DESC`],
    ['a rename', ['run', '{rename: {day: on}}'], `SELECT * RENAME (day AS "on") ${input}`],
    [
      'a selection',
      ['run', '{select: {a: money, b: list}}'],
      `SELECT money AS a, list AS b ${input}`,
    ],
    [
      'a new column',
      ['convert', '--assign', 'i8=n * 1000'],
      `SELECT * REPLACE (n * 1000::BIGINT AS i8) ${input}`,
    ],
    [
      'groups',
      ['aggregate', ...by, '--field', 'c=count'],
      `SELECT ${keys.join()}, 1::BIGINT AS c ${input}`,
    ],
    [
      'a pivot',
      [
        'run',
        '{pivot: {by: money, column: u8, value: n, columns: [255, 254, 253, null]}}',
        '--select',
        'money',
      ],
      `SELECT money ${input}`,
    ],
  ])('through %s', async (_, args, expected) => {
    expect(await tableOf(await outputOf([...args, all]))).toEqual(await tableOf(expected))
  })

  test('on threads', async () => {
    const output = await outputOf([
      'aggregate',
      ...by,
      '--field',
      'c=count',
      all,
      all,
      '--workers',
      '2',
    ])
    expect(await tableOf(output)).toEqual(
      await tableOf(`SELECT ${keys.join()}, 2::BIGINT AS c ${input}`),
    )
  })

  test.each([1, 9])('through a left join on the key %i', async (key) => {
    const right = await written(
      `SELECT ${key} AS n, DATE '2020-02-29' AS day, 1.5::DECIMAL(3, 1) AS rate UNION ALL SELECT 8, NULL, NULL`,
    )
    const output = file(`${count++}.parquet`)
    await keyfold(['join', '--on', 'n', '--kind', 'left', all, right, '-o', output])
    expect(await tableOf(`FROM '${output}'`)).toEqual(
      await tableOf(
        `SELECT l.*, r.day AS day_right, rate ${input} l LEFT JOIN '${right}' r USING (n) ORDER BY n`,
      ),
    )
  })

  test('with statistics that let filters find each value', async () => {
    const copy = await outputOf(['convert', all])
    for (const name of Object.keys(COLUMNS).slice(0, 18)) {
      for (const [value] of (await tableOf(`SELECT ${name} ${input} WHERE n < 3`)).rows)
        expect(
          (await tableOf(`SELECT n ${copy} WHERE ${name} = '${value}'`)).rows,
          name,
        ).toHaveLength(1)
    }
  })

  test('with every digit of a long decimal', async () => {
    const path = await written(
      `SELECT unnest(['12345678901234567890.123456789', '-0.5', '99.000000001'])::DECIMAL(38, 9) AS v`,
    )
    expect(await tableOf(await outputOf(['convert', path]))).toEqual(
      await tableOf(`FROM '${path}'`),
    )
    const sorted = await outputOf(['convert', path, '--where', 'v > -1', '--sort', 'v'])
    expect(await tableOf(sorted)).toEqual(await tableOf(`FROM '${path}' ORDER BY v`))
    const beside = file('beside.parquet')
    const { stderr } = await keyfold(['convert', path, '--assign', 'w=1', '-o', beside])
    expect(stderr).toContain('--type v=decimal')
    expect(await tableOf(`SELECT v FROM '${beside}'`)).toEqual(await tableOf(`FROM '${path}'`))
    const total = await outputOf(['aggregate', path, '--type', 'v=decimal', '--field', 's=sum:v'])
    expect(await tableOf(total)).toEqual(await tableOf(`SELECT sum(v) AS s FROM '${path}'`))
  })
})

test('of the types of several inputs, a column has the first that holds all its values', async () => {
  const narrow = await written(`SELECT 1::TINYINT AS a, 1::TINYINT AS b, 1.5::DECIMAL(3, 1) AS c`)
  const wide = await written(
    `SELECT 300::SMALLINT AS a, 2::SMALLINT AS b, 0.25::DECIMAL(2, 2) AS c`,
  )
  expect(await tableOf(await outputOf(['convert', narrow, wide]))).toEqual({
    columns: ['a SMALLINT', 'b TINYINT', 'c DECIMAL(38,2)'],
    rows: [
      ['1', '1', '1.50'],
      ['300', '2', '0.25'],
    ],
  })
})

test('text that is no time of day makes a column of text', async () => {
  const inputs = [await written(`SELECT TIME '09:30:00' AS t`), file('times.csv', 't\n99:59:59\n')]
  expect(await tableOf(await outputOf(['convert', ...inputs]))).toEqual({
    columns: ['t VARCHAR'],
    rows: [['09:30:00'], ['99:59:59']],
  })
})

test('a struct that has been flattened leaves no column behind', async () => {
  const output = await outputOf(['run', '[flatten]', await written('SELECT { a: 1 } AS s')])
  expect((await tableOf(output)).columns).toEqual(['s.a BIGINT'])
})

test.each([3, 100])('all %i files of a partition have one schema', async (files) => {
  const rows = Array.from({ length: files }, (_, k) => ({
    k,
    v: k === files - 1 ? 1.25 : 5,
    late: k === 1 ? 'x' : undefined,
  }))
  const records = file(`${files}.ndjson`, rows.map((row) => JSON.stringify(row)).join('\n'))
  await keyfold(['partition', '--by', 'k', records, '-o', file(`parts-${files}/{KEY}.parquet`)])
  const folder = `'${file(`parts-${files}`)}/*.parquet'`
  expect((await tableOf(`SELECT sum(v), count(late) FROM ${folder}`)).rows).toEqual([
    [`${5 * files - 3.75}`, '1'],
  ])
  const schemas = `SELECT DISTINCT name, type FROM parquet_schema(${folder}) WHERE type IS NOT NULL`
  expect((await tableOf(schemas)).rows).toHaveLength(3)
})

describe('types that are inferred', () => {
  const noon = Date.UTC(2024, 0, 15, 12)
  const day = dateOf(Date.UTC(2024, 0, 15), 'day')

  test.each([
    [[day], 'DATE', ['2024-01-15']],
    [
      [day, dateOf(noon, 'wall-clock', '001')],
      'TIMESTAMP',
      ['2024-01-15 00:00:00', '2024-01-15 12:00:00.000001'],
    ],
    [[dateOf(-1, 'wall-clock', '000001')], 'TIMESTAMP_NS', ['1969-12-31 23:59:59.999000001']],
    [
      [new ExactDecimal('1.10'), 2.5e-7, -(2n ** 70n)],
      'DECIMAL(38,8)',
      ['1.10000000', '0.00000025', `-${2n ** 70n}.00000000`],
    ],
  ])('%o is a %s', async (values, type, texts) => {
    const path = file(`${count++}.parquet`)
    expect(
      await writeAll(
        path,
        values.map((v) => ({ v })),
      ),
    ).toEqual([])
    expect(await tableOf(`FROM '${path}'`)).toEqual({
      columns: [`v ${type}`],
      rows: texts.map((text) => [text]),
    })
  })

  test.each([
    [[new ExactDecimal('1e30'), new ExactDecimal('1e-10')], 'need more than 38 digits'],
    [[day, new Date(noon)], 'both with and without a time zone'],
  ])('%o is written with a warning', async (values, words) => {
    const warnings = await writeAll(
      file(`${count++}.parquet`),
      values.map((v) => ({ v })),
    )
    expect(warnings).toEqual([expect.stringContaining(words)])
  })

  test('nanoseconds in a far year are refused', async () => {
    const rows = [{ v: dateOf(Date.UTC(9999, 0), 'instant', '000001') }]
    await expect(writeAll(file('far.parquet'), rows)).rejects.toThrow(
      /"v" .* between 1678 and 2261/,
    )
  })
})
