import { chmodSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { PassThrough, Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { finished, pipeline } from 'node:stream/promises'
import { gunzipSync } from 'node:zlib'
import { Decimal128, Long, ObjectId } from 'bson'
import { Decimal } from 'decimal.js'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { scratchFolder } from '../../../test/files.js'
import { read } from '../../../test/reading.js'
import { range } from '../../../test/support.js'
import { readRecords, writeRecords, type WriteOptions } from './index.js'
import type { FormatPlugin } from './plugin.js'

const { folder, file } = scratchFolder()

async function written(rows: unknown[], options: WriteOptions) {
  const target = new PassThrough()
  const [bytes] = await Promise.all([
    buffer(target),
    pipeline(Readable.from(rows), writeRecords(target, options)),
  ])
  return bytes
}
const csvOf = async (rows: unknown[], options?: WriteOptions) =>
  String(await written(rows, { format: 'csv', ...options }))

async function withWarnings(rows: unknown[], options: WriteOptions) {
  const warnings: string[] = []
  const bytes = await written(rows, { ...options, onWarning: (text) => warnings.push(text) })
  return [String(bytes), ...warnings]
}

describe('write, then read, at any chunk size', () => {
  const text = fc.oneof(
    fc.string({ unit: fc.constantFrom(...',;|\t"\r\n =1a€𝄞') }),
    fc.string({ unit: 'grapheme' }),
  )
  const sizes = fc.integer({ min: 1, max: 30 })

  test.each(['csv', 'tsv'] as const)('%s of text', (format) => {
    const table = fc
      .integer({ min: 1, max: 3 })
      .chain((width) =>
        fc.array(fc.record(Object.fromEntries(range(width).map((n) => [`c${n}`, text])))),
      )
    return fc.assert(
      fc.asyncProperty(table, sizes, fc.boolean(), async (rows, size, gzip) => {
        const bytes = await written(rows, { format, gzip, escapeFormulas: false })
        // Random text can look like a missing header or a stray quote, so those are not left to a guess.
        const options = { format, infer: false, header: true, quote: '"' }
        expect(await read(bytes, options, size)).toEqual({ records: rows, bad: [], warnings: [] })
      }),
      { numRuns: 300 },
    )
  })

  test('csv of numbers', () => {
    const number = fc.option(
      fc
        .double({ noNaN: true, noDefaultInfinity: true })
        .filter((n) => !Object.is(n, -0) && (Math.abs(n) < 2 ** 53 || Math.abs(n) >= 1e21)),
    )
    return fc.assert(
      fc.asyncProperty(fc.array(fc.record({ a: number, b: number })), sizes, async (rows, size) => {
        expect((await read(await written(rows, { format: 'csv' }), {}, size)).records).toEqual(rows)
      }),
    )
  })

  test.each(['json', 'ndjson'] as const)('%s', (format) => {
    const value = fc.anything({
      key: text,
      values: [
        text,
        fc.integer(),
        fc.bigInt({ min: 2n ** 53n, max: 2n ** 99n }),
        fc.constant(null),
        fc.boolean(),
      ],
    })
    return fc.assert(
      fc.asyncProperty(
        fc.array(fc.record({ value })),
        sizes,
        fc.boolean(),
        async (rows, size, gzip) => {
          expect(
            (await read(await written(rows, { format, gzip }), { format }, size)).records,
          ).toEqual(rows)
        },
      ),
    )
  })
})

describe('CSV', () => {
  test('has every column, in its place, with nested values flattened', async () => {
    const rows = [
      { id: 1, z: 0 },
      {
        id: 2,
        note: 'wet',
        z: 0,
        geo: { lat: 5, tags: ['a'], none: [] },
        'Price [USD]': new Date(0),
      },
    ]
    expect(await csvOf(rows)).toBe(
      'id,note,z,geo.lat,geo.tags[0],geo.none,Price [USD]\n1,,0,,,,\n2,wet,0,5,a,[],1970-01-01T00:00:00.000Z\n',
    )
  })

  test('a column in the last of many rows is not lost', async () => {
    const lines = (await csvOf([...range(120_000).map((id) => ({ id })), { late: 'é' }])).split(
      '\n',
    )
    expect([lines[0], lines[120_000], lines[120_001]]).toEqual(['id,late', '119999,', ',é'])
  })

  test('a flat name and a nested path stay apart', async () => {
    expect(await csvOf([{ 'a.b': 1, a: { b: 2 } }])).toBe('"[""a.b""]",a.b\n1,2\n')
  })

  test('formulas stay text, and numbers numbers', async () => {
    const row = { '=h': '=1+2', b: '@x', c: '-2+3', d: '-3', e: -3, f: '-' }
    expect(await withWarnings([row], { format: 'csv' })).toEqual([
      "'=h,b,c,d,e,f\n'=1+2,'@x,'-2+3,-3,-3,-\n",
      expect.stringContaining('`escapeFormulas: false`'),
    ])
    expect(await csvOf([row], { escapeFormulas: false })).toBe(
      '=h,b,c,d,e,f\n=1+2,@x,-2+3,-3,-3,-\n',
    )
  })

  test('given columns, it says what it leaves out, and which one is misspelt', async () => {
    const rows = [{ a: 1, city: 2 }, { city: 3 }]
    expect(await withWarnings(rows, { format: 'csv', columns: ['City', 'a'] })).toEqual([
      'City,a\n,1\n"",\n',
      expect.stringContaining('such as "city", are left out'),
      '`columns` lists "City", which no row has; did you mean "city"?',
    ])
  })

  test('rows without fields do not vanish', async () => {
    expect(await csvOf([{}, { a: 1, b: 2 }, {}])).toBe('a,b\n"",\n1,2\n"",\n')
    expect(await withWarnings([{}, {}], { format: 'csv' })).toEqual([
      'value\n{}\n{}\n',
      expect.stringContaining('no row has a field'),
    ])
  })

  test('another delimiter implies it', async () => {
    expect(String(await written([{ a: 'x;y', b: 1.5 }], { outDelimiter: ';' }))).toBe(
      'a;b\n"x;y";1.5\n',
    )
  })
})

test('pretty JSON is laid out as JSON.stringify does it, with every digit', async () => {
  const rows = (id: unknown) => [{ id, tags: ['a\nb', []], geo: {} }, 5]
  expect(String(await written(rows(2n ** 64n), { pretty: true }))).toBe(
    `${JSON.stringify(rows(0), null, 2).replace('0', String(2n ** 64n))}\n`,
  )
})

test('in Markdown, text stays text', async () => {
  const rows = [{ user_id: 'a|b\n<i>*c*' }, { user_id: '[x](y) _z_ R&D &lt;', geo: { lat: 1 } }]
  expect(String(await written(rows, { format: 'markdown' })).split('\n')).toEqual([
    '| user_id | geo.lat |',
    '| --- | --- |',
    String.raw`| a\|b<br>\<i>\*c\* |  |`,
    String.raw`| \[x](y) \_z\_ R&D \&lt; | 1 |`,
    '',
  ])
})

test('a field that is named like a nested place gets a column of its own', async () => {
  for (const row of [
    { a: [1], 'a[0]': 2 },
    { a: { b: 1 }, 'a.b': 2 },
  ]) {
    expect(String(await written([row], { format: 'markdown' })).split('\n')[2]).toBe('| 1 | 2 |')
  }
})

test('lines are bare, and a line break is pointed out', async () => {
  const rows = ['"x" y', 5, { line: 'z' }, { a: 1, b: 2 }, ['c'], new Date(0), 'd\ne']
  expect(await withWarnings(rows, { format: 'lines' })).toEqual([
    '"x" y\n5\nz\n{"a":1,"b":2}\n["c"]\n1970-01-01T00:00:00.000Z\nd\ne\n',
    expect.stringContaining('holds a line break'),
  ])
})

test('a plugin writes its format, and is closed once', async () => {
  let closed = 0
  const write = () => ({
    encode: (rows: readonly unknown[]) => Uint8Array.from(rows as number[]),
    finish: () => ['!'],
    close: () => void closed++,
  })
  const plugins = [{ name: 'codes', extensions: ['cod'], write } as unknown as FormatPlugin]
  await pipeline(Readable.from([104, 105]), writeRecords(file('a.COD'), { plugins }))
  expect([readFileSync(file('a.COD'), 'utf8'), closed]).toEqual(['hi!', 1])
})

test('null is a row', async () => {
  async function* rows() {
    yield* [1, null, 2]
  }
  await pipeline(rows, writeRecords(file('nulls.ndjson')))
  expect(readFileSync(file('nulls.ndjson'), 'utf8')).toBe('1\nnull\n2\n')
})

test("other libraries' values are written as what they stand for", async () => {
  const row = {
    bytes: Buffer.from('hi'),
    decimal: new Decimal('-0.10000000000000000001'),
    long: Long.fromString('9007199254740993'),
    wide: Decimal128.fromString('1.5'),
    id: new ObjectId('0123456789abcdef01234567'),
  }
  expect(await csvOf([row])).toBe(
    'bytes,decimal,long,wide,id\naGk=,-0.10000000000000000001,9007199254740993,1.5,0123456789abcdef01234567\n',
  )
  expect(String(await written([row], {}))).toBe(
    '{"bytes":"aGk=","decimal":"-0.10000000000000000001","long":9007199254740993,"wide":"1.5","id":"0123456789abcdef01234567"}\n',
  )
})

test.each(['csv', 'json', 'ndjson', 'lines', 'markdown'])(
  '%s refuses a promise',
  async (format) => {
    const late = Promise.resolve(1)
    for (const last of [late, { a: late }, { a: [{ b: late }] }]) {
      const writer = writeRecords(file('promised'), { format })
      for (const row of [...range(40).map((a) => ({ a })), last]) writer.write(row)
      await expect(finished(writer.end())).rejects.toThrow('steps never await')
    }
  },
)

test('JSON keeps what JSON.stringify would lose', async () => {
  const row = {
    n: NaN,
    set: new Set([1]),
    names: new Map([['a', 1n]]),
    pairs: new Map([[1, 2]]),
    gone: undefined,
  }
  expect(String(await written([row], {}))).toBe(
    '{"n":"NaN","set":[1],"names":{"a":1},"pairs":[[1,2]]}\n',
  )
})

describe('a file', () => {
  test('may be its own input, and keeps its mode and its links', async () => {
    const path = file('same.csv', 'a;b\n1;2\n')
    chmodSync(path, 0o640)
    symlinkSync(path, file('link.csv'))
    await pipeline(readRecords(path), writeRecords(file('link.csv')))
    expect([readFileSync(path, 'utf8'), statSync(path).mode & 0o777]).toEqual(['a,b\n1,2\n', 0o640])
  })

  test('stays whole after a failure, with nothing left beside it', async () => {
    const path = file('kept.ndjson', 'old')
    await expect(
      pipeline(readRecords([`${'{}\n'.repeat(5000)}{`]), writeRecords(path)),
    ).rejects.toThrow('line 5001')
    expect(readFileSync(path, 'utf8')).toBe('old')
    expect(readdirSync(folder).filter((name) => name.endsWith('.tmp'))).toEqual([])
  })

  test('takes its format and compression from its name', async () => {
    await pipeline(Readable.from([{ a: 1, b: 2 }]), writeRecords(file('OUT.TSV.GZ')))
    expect(String(gunzipSync(readFileSync(file('OUT.TSV.GZ'))))).toBe('a\tb\n1\t2\n')
  })
})
