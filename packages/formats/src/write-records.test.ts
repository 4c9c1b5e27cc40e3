import { chmodSync, readdirSync, readFileSync, statSync, symlinkSync } from 'node:fs'
import { PassThrough, Readable } from 'node:stream'
import { buffer } from 'node:stream/consumers'
import { pipeline } from 'node:stream/promises'
import { gunzipSync } from 'node:zlib'
import fc from 'fast-check'
import { describe, expect, test } from 'vitest'
import { scratchFolder } from '../../../test/files.js'
import { read } from '../../../test/reading.js'
import { range } from '../../../test/support.js'
import { readRecords, writeRecords, type WriteOptions } from './index.js'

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
        expect(await read(bytes, { format, infer: false }, size)).toEqual({
          records: rows,
          bad: [],
          warnings: [],
        })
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
    expect(await csvOf([row])).toBe("'=h,b,c,d,e,f\n'=1+2,'@x,'-2+3,-3,-3,-\n")
    expect(await csvOf([row], { escapeFormulas: false })).toBe(
      '=h,b,c,d,e,f\n=1+2,@x,-2+3,-3,-3,-\n',
    )
  })

  test('given columns, it says what it leaves out', async () => {
    const warnings: string[] = []
    expect(
      await csvOf([{ a: 1, b: 2 }, { b: 3 }], {
        columns: ['c', 'a'],
        onWarning: (text) => warnings.push(text),
      }),
    ).toBe('c,a\n,1\n"",\n')
    expect(warnings).toEqual([expect.stringContaining('"b"')])
  })
})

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
