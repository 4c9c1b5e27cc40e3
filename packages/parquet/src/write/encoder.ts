import {
  createSpool,
  type FormatEncoder,
  type FormatEncoders,
  type FormatWriting,
} from '@keyfold/formats/plugin'
import { writeBlock } from './block.js'
import { ByteList } from './byte-list.js'
import { Transposer, type Column } from './columns.js'
import { FileSchema } from './file-schema.js'
import { checkText } from './plain.js'
import { writeFile } from './write-file.js'

/** A row group has whole blocks, so a long batch is cut up. */
const BLOCK_ROWS = 2048

/** A file has one schema, and the last row may change it, so rows wait in a spool until the end. */
export function createEncoder(writing: FormatWriting): FormatEncoder {
  const schema = new FileSchema(writing)
  return encoderFor(schema, columnsShownTo(schema), new ByteList())
}

/** The files share one schema, which is shown the rows of them all. */
export function createEncoders(writing: FormatWriting): FormatEncoders {
  const schema = new FileSchema(writing)
  const show = columnsShownTo(schema)
  const transposer = new Transposer()
  const scratch = new ByteList()
  return {
    expect(rows) {
      // Some files get their rows only once others are whole, which is too late to refuse them.
      for (const { kind, name, values } of show(rows)) {
        const path = [name]
        if (kind === 'text') for (const text of values) checkText(text, path)
      }
    },
    open: () => encoderFor(schema, (rows) => transposer.columnsOf(rows), scratch),
  }
}

function columnsShownTo(schema: FileSchema): (rows: readonly unknown[]) => Column[] {
  const transposer = new Transposer((names) => schema.addNames(names))
  return (rows) => {
    const columns = transposer.columnsOf(rows)
    for (const { name, values } of columns) schema.fields.get(name)!.addAll(values)
    return columns
  }
}

function encoderFor(
  schema: FileSchema,
  columnsOf: (rows: readonly unknown[]) => Column[],
  scratch: ByteList,
): FormatEncoder {
  const spool = createSpool()
  return {
    encode(rows) {
      for (let start = 0; start < rows.length; start += BLOCK_ROWS) {
        const some = rows.slice(start, start + BLOCK_ROWS)
        scratch.length = 0
        writeBlock(scratch, some.length, columnsOf(some))
        spool.add(scratch.filled())
      }
      return ''
    },
    finish: () => writeFile(schema.settle(), spool.blocks()),
    close: () => spool.close(),
  }
}
