import type { ColumnChunk, RowGroup } from 'hyparquet'
import { readBlock, valuesOf, type Block } from './block.js'
import type { Chunk } from './chunk.js'
import type { Layout } from './layout.js'
import { library, loadLibrary } from './library.js'
import { writeChunk } from './pages.js'
import { refusal } from './plain.js'
import { shredderOf } from './shred.js'

type Footer = Parameters<typeof library.writeMetadata>[1]

/** A row group is built in memory. It ends with the block that brings it to one of these sizes. */
const GROUP_BYTES = 2 ** 23
const GROUP_ROWS = 2 ** 17
const GROUP_CELLS = 2 ** 21

const MAGIC = 'PAR1'

/** The bytes of a file with these columns, which has the rows of these blocks. */
export async function* writeFile(
  layouts: readonly Layout[],
  spooled: Iterable<Uint8Array>,
): AsyncGenerator<Uint8Array | string> {
  await loadLibrary()
  const elements = layouts.flatMap((layout) => layout.elements)
  const mostRows = Math.min(GROUP_ROWS, GROUP_CELLS / elements.length)
  const blocks = spooled[Symbol.iterator]()
  const groups: RowGroup[] = []
  let offset = MAGIC.length

  /** It is synchronous, so when many files are finished together, only one has its blocks in memory. */
  function writeNextGroup(): Uint8Array | undefined {
    const { group, rows } = takeGroup(blocks, mostRows)
    if (rows === 0) return undefined
    const start = offset
    const pieces: Uint8Array[] = []
    const columns: ColumnChunk[] = []
    let unpacked = 0n
    for (const layout of layouts) {
      for (const chunk of chunksOf(layout, group)) {
        const written = writeChunk(chunk, offset)
        pieces.push(...written.pieces)
        columns.push(written.entry)
        offset += Number(written.entry.meta_data!.total_compressed_size)
        unpacked += written.entry.meta_data!.total_uncompressed_size
      }
    }
    groups.push({
      columns,
      num_rows: BigInt(rows),
      total_byte_size: unpacked,
      total_compressed_size: BigInt(offset - start),
    })
    return Buffer.concat(pieces)
  }

  yield MAGIC
  for (let bytes = writeNextGroup(); bytes !== undefined; bytes = writeNextGroup()) yield bytes
  const footer = new library.ByteWriter()
  library.writeMetadata(footer, {
    version: 2,
    created_by: 'keyfold',
    schema: [{ name: 'schema', num_children: layouts.length }, ...elements],
    num_rows: groups.reduce((sum, group) => sum + group.num_rows, 0n),
    row_groups: groups,
    metadata_length: 0,
  } as Footer)
  yield footer.getBytes()
  yield MAGIC
}

function takeGroup(
  blocks: Iterator<Uint8Array>,
  mostRows: number,
): { group: Block[]; rows: number } {
  const group: Block[] = []
  let rows = 0
  for (let bytes = 0; bytes < GROUP_BYTES && rows < mostRows;) {
    const next = blocks.next()
    if (next.done === true) break
    const block = readBlock(next.value)
    group.push(block)
    rows += block.rows
    bytes += next.value.length
  }
  return { group, rows }
}

/** The leaves of one column in a row group. */
function chunksOf({ elements, store }: Layout, blocks: readonly Block[]): readonly Chunk[] {
  const { name } = elements[0]!
  const { chunks, add } = shredderOf(elements)
  for (const { rows, vectors } of blocks) {
    const vector = vectors.get(name)
    if (vector === undefined) {
      for (const chunk of chunks) chunk.addMissing(rows)
      continue
    }
    if (elements.length === 1 && chunks[0]!.addVector(vector)) continue
    const values = valuesOf(vector)
    for (let row = 0, next = 0; row < rows; row++) {
      const stored = vector.presence?.[row] === 0 ? null : store(values[next++])
      // All else that no type holds has been refused when the types were inferred.
      if (stored === undefined)
        throw refusal(
          [name],
          'has a date that its type cannot hold; with nanoseconds, the years must lie between 1678 and 2261',
        )
      add(stored)
    }
  }
  return chunks
}
