import { deserialize, serialize } from 'node:v8'
import { createSpool, type FormatEncoder, type FormatWriting } from '@keyfold/formats/plugin'
import { layoutOf } from './layout.js'
import { plainRow, type Plain } from './plain.js'
import { Shape } from './shape.js'

/** A row group is built in memory. It ends at this many spooled bytes, or cells, counting nulls. */
const GROUP_BYTES = 2 ** 23
const GROUP_CELLS = 2 ** 19

/** A file has one schema, and the last row may change it, so rows wait in a spool until the end. */
export function createEncoder({ warn, columns = [] }: FormatWriting): FormatEncoder {
  const spool = createSpool()
  const shape = new Shape([])
  return {
    encode(rows) {
      const records = rows.map(plainRow)
      for (const record of records) shape.add(record)
      spool.add(serialize(records))
      return ''
    },
    finish() {
      // Other programs refuse a file without a column.
      const names = columns.length > 0 ? columns : ['value']
      if (shape.names.length === 0) shape.add(new Map(names.map((name) => [name, null])))
      return writeFile(shape, spool.blocks(), warn)
    },
    close: () => spool.close(),
  }
}

async function* writeFile(
  shape: Shape,
  blocks: Iterable<Uint8Array>,
  warn: (text: string) => void,
): AsyncGenerator<Uint8Array> {
  // It is an ES module only, which the CommonJS build could not `require`.
  const { ByteWriter, ParquetWriter } = await import('hyparquet-writer')
  const columns = shape.names.map((name) => ({
    name,
    data: [] as unknown[],
    ...layoutOf(name, shape.fields.get(name)!, warn),
  }))
  const elements = columns.flatMap((column) => column.elements)
  const output = new ByteWriter()
  const schema = [{ name: 'schema', num_children: columns.length }, ...elements]
  const writer = new ParquetWriter({ writer: output, schema })

  function takeOutput(): Uint8Array {
    const bytes = output.getBytes().slice()
    output.index = 0
    return bytes
  }

  let rows = 0
  let bytes = 0
  async function endGroup(): Promise<Uint8Array> {
    await writer.write({
      columnData: columns.map(({ name, data }) => ({ name, data, offsetIndex: false })),
      rowGroupSize: rows,
    })
    for (const column of columns) column.data = []
    rows = 0
    bytes = 0
    return takeOutput()
  }

  for (const block of blocks) {
    const records = deserialize(block) as Map<string, Plain>[]
    for (const record of records) {
      for (const { name, data, store } of columns) data.push(store(record.get(name)))
      rows++
      bytes += block.length / records.length
      if (bytes >= GROUP_BYTES || rows * elements.length >= GROUP_CELLS) yield await endGroup()
    }
  }
  if (rows > 0) yield await endGroup()

  // Older readers know JSON only by this mark. Given it sooner, the library would encode it twice.
  for (const element of elements)
    if (element.logical_type?.type === 'JSON') element.converted_type = 'JSON'
  await writer.finish()
  yield takeOutput()
}
