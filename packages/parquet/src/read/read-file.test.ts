import { readFileSync } from 'node:fs'
import { gzipSync } from 'node:zlib'
import fc from 'fast-check'
import { parquetMetadata } from 'hyparquet'
import { ByteWriter, parquetWriteBuffer } from 'hyparquet-writer'
import { writeRleBitPackedHybrid } from 'hyparquet-writer/src/encoding.js'
import { writeMetadata } from 'hyparquet-writer/src/metadata.js'
import { serializeTCompactProtocol } from 'hyparquet-writer/src/thrift.js'
import { expect, test } from 'vitest'
import { scratchFolder } from '../../../../test/files.js'
import { readAll, writeAll } from '../../../../test/plugins.js'
import { parquet } from '../index.js'
import { loadLibrary } from './library.js'
import { readRuns } from './runs.js'

const { file } = scratchFolder()
const rows = Array.from({ length: 50 }, (_, id) => ({ id, tags: ['a', `b${id}`] }))
await writeAll(file('sound.parquet'), rows)
const sound = readFileSync(file('sound.parquet'))

const readBytes = async (bytes: Uint8Array) => (await readAll(file('x.parquet', bytes))).records

/** Pages with a footer. */
function fileOf(pages: Uint8Array, metadata: any) {
  const writer = new ByteWriter()
  writer.appendBytes(pages)
  writeMetadata(writer, metadata)
  return Buffer.concat([writer.getBytes(), Buffer.from('PAR1')])
}

function withFooter(edit: (metadata: any) => void) {
  const metadata = parquetMetadata(sound)
  edit(metadata)
  return fileOf(sound.subarray(0, -8 - metadata.metadata_length), metadata)
}

/** A file of one page, for what no writer at hand makes. `header` overrides fields of the page's. */
function onePage(
  fields: any[],
  body: number[],
  { rows = 1, count = 1, codec = 'UNCOMPRESSED', header = {} } = {},
) {
  const page = new ByteWriter()
  page.appendBytes(Buffer.from('PAR1'))
  const levels = { field_1: count, field_2: 0, field_3: 3, field_4: 3 }
  serializeTCompactProtocol(page, {
    ...{
      field_1: 0,
      field_2: body.length,
      field_3: body.length,
      field_4: undefined,
      field_5: levels,
    },
    ...header,
  })
  page.appendBytes(Uint8Array.from(body))
  const length = BigInt(page.offset - 4)
  const meta_data = {
    type: fields.at(-1).type,
    encodings: ['PLAIN'],
    path_in_schema: fields.map(({ name }) => name),
    codec,
    num_values: BigInt(count),
    total_uncompressed_size: length,
    total_compressed_size: length,
    data_page_offset: 4n,
  }
  return fileOf(page.getBytes(), {
    version: 1,
    schema: [{ name: 'schema', num_children: 1 }, ...fields],
    num_rows: BigInt(rows),
    row_groups: [
      {
        columns: [{ file_offset: 4n, meta_data }],
        total_byte_size: length,
        num_rows: BigInt(rows),
      },
    ],
  })
}

const INTEGER = { name: 'n', type: 'INT32', repetition_type: 'REQUIRED' }

test('a file is known by its content, also gzipped and from a stream', async () => {
  expect((await readAll(file('no-extension', sound))).records).toEqual(rows)
  expect((await readAll(file('rows.parquet.gz', gzipSync(sound)))).records).toEqual(rows)
  expect((await readAll([sound.subarray(0, 3), sound.subarray(3)])).records).toEqual(rows)
  expect(parquet.matches(Buffer.from('PAR1,PAR2'))).toBe(false)
})

test('runs of every width are read as they were written', async () => {
  await loadLibrary()
  const cases = fc
    .integer({ min: 1, max: 24 })
    .chain((width) =>
      fc.tuple(fc.constant(width), fc.array(fc.nat(2 ** width - 1), { size: 'medium' })),
    )
  fc.assert(
    fc.property(cases, ([width, values]) => {
      const writer = new ByteWriter()
      writeRleBitPackedHybrid(writer, values, width)
      expect([...readRuns(writer.getBytes(), width, new Uint32Array(values.length))]).toEqual(
        values,
      )
    }),
  )
  const widest = Uint8Array.of(3, 0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0x40)
  expect([...readRuns(widest, 31, new Uint32Array(2))]).toEqual([2 ** 31 - 1, 1])
})

test('texts that share their starts, over many pages', async () => {
  const data = rows.map(({ id }) => `prefix-${id}`)
  const bytes = parquetWriteBuffer({
    columnData: [{ name: 'text', data, type: 'STRING', encoding: 'DELTA_BYTE_ARRAY' }],
    pageSize: 100,
  })
  expect(await readBytes(new Uint8Array(bytes))).toEqual(data.map((text) => ({ text })))
})

test('records share no date, though a dictionary has it once', async () => {
  await writeAll(file('dates.parquet'), Array(50).fill({ at: new Date(5) }))
  const { records } = await readAll(file('dates.parquet'))
  records[0].at.setTime(0)
  expect(records[1].at).toEqual(new Date(5))
})

test('the older layouts of lists', async () => {
  // Two entries: their repetition levels are 0 and 1, both are present, and the values are 7 and 8.
  const body = [2, 0, 0, 0, 3, 0b10, 2, 0, 0, 0, 4, 1, 7, 0, 0, 0, 8, 0, 0, 0]
  const list = { name: 'v', repetition_type: 'REQUIRED', converted_type: 'LIST', num_children: 1 }
  const repeated = { ...INTEGER, repetition_type: 'REPEATED' }
  const group = (name: string) => ({ name, repetition_type: 'REPEATED', num_children: 1 })
  const read = (...fields: object[]) => readBytes(onePage(fields, body, { count: 2 }))
  expect(await read(repeated)).toEqual([{ n: [7, 8] }])
  expect(await read(list, repeated)).toEqual([{ v: [7, 8] }])
  expect(await read(list, group('bag'), INTEGER)).toEqual([{ v: [7, 8] }])
  expect(await read(list, group('array'), INTEGER)).toEqual([{ v: [{ n: 7 }, { n: 8 }] }])
})

test("Spark's 96-bit timestamps", async () => {
  const body = Buffer.alloc(12)
  body.writeBigUInt64LE(3_600_000_000_000n)
  body.writeUInt32LE(2_440_589, 8)
  expect(await readBytes(onePage([{ ...INTEGER, type: 'INT96' }], [...body]))).toEqual([
    { n: new Date('1970-01-02T01:00Z') },
  ])
})

test("a page's checksum is checked", async () => {
  const header = { field_4: 0x99f8b879 | 0 }
  expect(await readBytes(onePage([INTEGER], [1, 0, 0, 0], { header }))).toEqual([{ n: 1 }])
  await expect(readBytes(onePage([INTEGER], [2, 0, 0, 0], { header }))).rejects.toThrow(
    'it is damaged in the column "n" of row group 1 (a checksum does not match)',
  )
})

const firstColumn = (metadata: any) => metadata.row_groups[0].columns[0].meta_data
const longList = [0x29, 0xfc, 0xff, 0xff, 0xff, 0x0f, 0]
const TEXT = { ...INTEGER, type: 'BYTE_ARRAY', converted_type: 'UTF8' }

test.each([
  ['it is no Parquet file, as it is empty', Buffer.alloc(0)],
  ['it is no Parquet file', Buffer.from('a,b\n1,2\n')],
  ['it is cut off', sound.subarray(0, 4)],
  ['it is cut off', sound.subarray(0, -1)],
  [
    'it is encrypted',
    Buffer.concat([Buffer.from('PARE'), sound.subarray(4, -4), Buffer.from('PARE')]),
  ],
  ['claims to be longer than the file', Buffer.from('PAR1\x00\x00\x00\x7fPAR1')],
  [
    'a list is longer than its header',
    Buffer.from([...Buffer.from('PAR1'), ...longList, ...Buffer.from('\x07\0\0\0PAR1')]),
  ],
  [
    'a column lies outside the file',
    withFooter((all) => (firstColumn(all).total_compressed_size = 2n ** 40n)),
  ],
  [
    'a column does not match its rows',
    withFooter((all) => (all.row_groups[0].num_rows = 2n ** 31n)),
  ],
  ['row groups are missing', withFooter((all) => all.num_rows++)],
  ['it is compressed with LZO', withFooter((all) => (firstColumn(all).codec = 'LZO'))],
  [
    'claims to unpack to 400000000',
    onePage([INTEGER], [1, 0, 0, 0], { codec: 'ZSTD', header: { field_2: 4e8 } }),
  ],
  [
    'claims more values than it can hold',
    onePage([INTEGER], [1, 0, 0, 0], { rows: 1e6, count: 1e6 }),
  ],
  ['a page claims too many values', onePage([INTEGER], [1, 0, 0, 0], { rows: 2e9, count: 2e9 })],
  ['its text is not valid UTF-8', onePage([TEXT], [1, 0, 0, 0, 0xff])],
])('says so if %s', async (message, bytes) => {
  await expect(readBytes(bytes)).rejects.toMatchObject({
    code: 'bad-file',
    file: file('x.parquet'),
    reason: expect.stringContaining(message),
  })
})
