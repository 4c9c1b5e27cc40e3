import { PassThrough } from 'node:stream'
import { KeyfoldError } from '@keyfold/core'
import fc from 'fast-check'
import { expect, test } from 'vitest'
import { scratchFolder } from '../../../test/files.js'
import { read } from '../../../test/reading.js'
import { collect, settle } from '../../../test/support.js'
import { readRecords } from './index.js'
import { cutSplits, planInputs, Reader, readSettings } from './internal.js'

const { file } = scratchFolder()

const pieces = {
  csv: [',', ';', '\t', '"', '""', '\n', '\r\n', '\r', ' ', 'a', '1', '0', '.', 'é', 'sep='],
  json: [...'{}[],:" \n\\', '"a"', '1', 'e', 'null', '\r', 'é'],
}

test.each(['csv', 'tsv', 'json', 'ndjson', undefined] as const)(
  'any text read as %s ends in results or a clear error, whatever the chunks',
  (format) => {
    const alphabet =
      format === 'csv' || format === 'tsv'
        ? pieces.csv
        : format
          ? pieces.json
          : [...pieces.csv, ...pieces.json]
    const attempt = (bytes: Uint8Array, size: number) =>
      read(bytes, { format }, size).catch((error: unknown) => {
        if (!(error instanceof KeyfoldError)) throw error
        return error.message
      })
    const text = fc
      .array(fc.constantFrom(...alphabet), { maxLength: 40, size: 'max' })
      .map((parts) => Buffer.from(parts.join('')))
    return fc.assert(
      fc.asyncProperty(
        fc.oneof({ arbitrary: text, weight: 9 }, { arbitrary: fc.uint8Array(), weight: 1 }),
        fc.integer({ min: 1, max: 5 }),
        async (bytes, size) => {
          expect(await attempt(bytes, size)).toEqual(await attempt(bytes, 1000))
        },
      ),
      { numRuns: 1000 },
    )
  },
)

test('the JSON reader accepts exactly the lists that JSON.parse does', () =>
  fc.assert(
    fc.asyncProperty(fc.array(fc.constantFrom(...pieces.json)), async (parts) => {
      const text = `[[${parts.join('')}]]`
      const expected = await Promise.resolve(text)
        .then(JSON.parse)
        .catch(() => undefined)
      const got = await read(text, { format: 'json' }).catch(() => undefined)
      if (expected !== undefined) expect(got?.records).toEqual(expected)
      else if (!/\]\s*\]/.test(text.slice(0, -1))) expect(got?.bad).not.toEqual([])
    }),
    { numRuns: 1000 },
  ))

test('splits hold the records and lines of the whole file, quoted line ends and faults included', () => {
  const row = fc.constantFrom(
    'a,1\n',
    'b,2\r\n',
    '"x\ny,3\n",4\n',
    '"q""\n""",5\n',
    '5" x,6\n',
    ' "p\n" ,7\n',
    '\n',
    '"open,8\n',
    'c,9,9\n',
  )
  async function linesOf(reader: Reader, before: number) {
    const batches = await collect(reader)
    return batches.flatMap(({ records, lines, bad }) => [
      ...records.map((record, index) => [before + lines[index]!, record]),
      ...(bad ? [[before + bad.line!, bad.record]] : []),
    ])
  }
  return fc.assert(
    fc.asyncProperty(
      fc.array(row, { maxLength: 30, size: 'max' }),
      fc.integer({ min: 1, max: 40 }),
      async (rows, size) => {
        const path = file('split.csv', `\ufeff"k\nk",n\r\n${rows.join('')}`)
        const settings = readSettings({ delimiter: ',', skipLines: 0 })
        const reading = { settings, plugins: [], warn() {} }
        const [input] = await planInputs([{ input: path, name: path }], {
          ...reading,
          isLive: false,
        })
        const found = []
        let before = 0
        for (const split of await cutSplits(input!.split, settings, size)) {
          const reader = new Reader(split, reading)
          found.push(...(await linesOf(reader, before)))
          before += reader.lineCount
        }
        expect(found).toEqual(await linesOf(new Reader(input!.split, reading), 0))
      },
    ),
    { numRuns: 200 },
  )
})

test('a bad line names its file, after the records before it', async () => {
  const path = file('BROKEN.NDJSON', '{"t":1}\nnull\n{"t":\n')
  const seen: unknown[] = []
  const reading = async () => {
    for await (const record of readRecords(path)) seen.push(record)
  }
  await expect(reading()).rejects.toThrow(`${path}, line 3: it is not valid JSON`)
  expect(seen).toEqual([{ t: 1 }, undefined])
})

test('a missing file is named', async () => {
  await expect(collect(readRecords(file('absent.csv')))).rejects.toThrow(
    'absent.csv: cannot read it: no such file',
  )
})

test('a live source gives each line as it comes, and is closed when the reader leaves', async () => {
  const source = new PassThrough()
  source.write('{"a":1}\n')
  for await (const record of readRecords(source)) {
    expect(record).toEqual({ a: 1 })
    break
  }
  await settle()
  expect(source.destroyed).toBe(true)
})

test('a live source that fails before its first row gives its error', async () => {
  async function* failing() {
    yield 'name,qty\n'
    throw new Error('the line dropped')
  }
  await expect(collect(readRecords(failing()))).rejects.toThrow('the line dropped')
})

test('a live table gives its first row, however long after its header that comes', async () => {
  const source = new PassThrough()
  source.write('name,qty\n')
  setTimeout(() => source.write('tea,2\n'), 900)
  for await (const record of readRecords(source)) {
    expect(record).toEqual({ name: 'tea', qty: 2 })
    break
  }
})
