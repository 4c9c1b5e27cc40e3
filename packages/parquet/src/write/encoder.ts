import { deserialize, serialize } from 'node:v8'
import {
  createSpool,
  type FormatEncoder,
  type FormatEncoders,
  type FormatWriting,
} from '@keyfold/formats/plugin'
import type { ParquetWriter } from 'hyparquet-writer'
import { FileSchema } from './file-schema.js'
import type { Layout } from './layout.js'
import { plainRow, refusal, type Plain } from './plain.js'

type SchemaElement = ParquetWriter['schema'][number]

/** A row group is built in memory. It ends at this many spooled bytes, or cells, counting nulls and the items of lists. */
const GROUP_BYTES = 2 ** 23
const GROUP_CELLS = 2 ** 19

/** A file has one schema, and the last row may change it, so rows wait in a spool until the end. */
export function createEncoder(writing: FormatWriting): FormatEncoder {
  const schema = new FileSchema(writing)
  return encoderFor(schema, (record) => schema.add(record))
}

/** The files share one schema, which is shown the rows of them all. */
export function createEncoders(writing: FormatWriting): FormatEncoders {
  const schema = new FileSchema(writing)
  return {
    expect(rows) {
      for (const row of rows) schema.add(plainRow(row))
    },
    open: () => encoderFor(schema),
  }
}

function encoderFor(
  schema: FileSchema,
  onRecord?: (record: Map<string, Plain>) => void,
): FormatEncoder {
  const spool = createSpool()
  return {
    encode(rows) {
      const records = rows.map(plainRow)
      if (onRecord !== undefined) records.forEach(onRecord)
      spool.add(serialize(records))
      return ''
    },
    finish: () => writeFile(schema.settle(), spool.blocks()),
    close: () => spool.close(),
  }
}

/** Our values are JSON text and bytes already. Given these marks, the library would encode them again. */
function withoutEncodingMarks(element: SchemaElement): SchemaElement {
  const { name, type, repetition_type } = element
  const isEncoded =
    element.converted_type === 'JSON' || /^GEO/.test(element.logical_type?.type ?? '')
  return isEncoded ? { name, type, repetition_type } : element
}

async function* writeFile(
  layouts: readonly Layout[],
  blocks: Iterable<Uint8Array>,
): AsyncGenerator<Uint8Array> {
  // It is an ES module only, which the CommonJS build could not `require`.
  const { ByteWriter, ParquetWriter } = await import('hyparquet-writer')
  const columns = layouts.map(({ elements, store }) => ({
    name: elements[0]!.name,
    data: [] as unknown[],
    store,
  }))
  const elements = layouts.flatMap((layout) => layout.elements as SchemaElement[])
  const output = new ByteWriter()
  const schema = [{ name: 'schema', num_children: columns.length }, ...elements]
  const writer = new ParquetWriter({ writer: output, schema: schema.map(withoutEncodingMarks) })

  function takeOutput(): Uint8Array {
    const bytes = output.getBytes().slice()
    output.index = 0
    return bytes
  }

  let rows = 0
  let bytes = 0
  let items = 0
  async function endGroup(): Promise<Uint8Array> {
    await writer.write({
      columnData: columns.map(({ name, data }) => ({ name, data, offsetIndex: false })),
      rowGroupSize: rows,
    })
    for (const column of columns) column.data = []
    rows = 0
    bytes = 0
    items = 0
    return takeOutput()
  }

  for (const block of blocks) {
    const records = deserialize(block) as Map<string, Plain>[]
    for (const record of records) {
      for (const { name, data, store } of columns) {
        const stored = store(record.get(name))
        // All else that no type holds has been refused when the types were inferred.
        if (stored === undefined)
          throw refusal(
            [name],
            'has a date that its type cannot hold; with nanoseconds, the years must lie between 1678 and 2261',
          )
        data.push(stored)
        if (Array.isArray(stored)) items += stored.length
      }
      rows++
      bytes += block.length / records.length
      if (bytes >= GROUP_BYTES || rows * elements.length + items >= GROUP_CELLS)
        yield await endGroup()
    }
  }
  if (rows > 0) yield await endGroup()

  writer.schema = schema
  await writer.finish()
  yield takeOutput()
}
