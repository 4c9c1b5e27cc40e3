import type { FileHandle } from 'node:fs/promises'
import { KeyfoldError } from '@keyfold/core'
import type { ColumnChunk, CompressionCodec, RowGroup, SchemaElement } from 'hyparquet'
import { readerOf } from './bytes.js'
import { asDamage, check, isCount } from './damage.js'
import { library } from './library.js'
import { leavesOf, readSchema, type Field } from './schema.js'
import { checkThrift } from './thrift.js'

/** What the end of a file says about the rest, checked against the file's size and against itself. */
export interface Footer {
  readonly schema: readonly SchemaElement[]
  readonly groups: readonly Group[]
}

/** A row group. It has a chunk for each leaf of the schema. */
export interface Group {
  readonly rows: number
  readonly chunks: readonly Chunk[]
}

/** Where the values of one column in one row group lie. */
export interface Chunk {
  readonly start: number
  readonly length: number
  /** How many values it holds, counting nulls and empty lists. */
  readonly count: number
  readonly codec: CompressionCodec
  readonly isEncrypted: boolean
}

const MAGIC = 'PAR1'
const ENCRYPTED_MAGIC = 'PARE'

/** The footer's length and the magic word follow the footer. */
const TRAILER = 8

/** The most that Node reads in one call. */
const LONGEST_READ = 2 ** 31 - 1

export async function readFooter(file: FileHandle): Promise<Footer> {
  const { size } = await file.stat()
  const head = await readBytes(file, 0, Math.min(size, MAGIC.length))
  if (head.toString() === ENCRYPTED_MAGIC) throw encrypted('it')
  if (head.toString() !== MAGIC) {
    const reason = size === 0 ? 'it is empty' : `it does not start with ${MAGIC}`
    throw new KeyfoldError('bad-file', `it is no Parquet file, as ${reason}`)
  }
  const dataEnd = size - TRAILER
  const trailer = dataEnd < MAGIC.length ? undefined : await readBytes(file, dataEnd, TRAILER)
  if (trailer?.toString('latin1', 4) !== MAGIC) {
    throw new KeyfoldError(
      'bad-file',
      'it is cut off, or still being written: the footer that ends a Parquet file is missing',
    )
  }
  try {
    const length = trailer.readUInt32LE()
    check(length <= dataEnd - MAGIC.length, 'it claims to be longer than the file')
    const bytes = await readBytes(file, dataEnd - length, length + TRAILER)
    checkThrift(readerOf(bytes))
    const metadata = library.parquetMetadata(bytes, { geoparquet: false })
    const leaves = readSchema(metadata.schema).flatMap(leavesOf)
    const groups = metadata.row_groups.map((group) => toGroup(group, leaves, dataEnd - length))
    // Some writers leave the total at 0.
    const rows = groups.reduce((sum, group) => sum + group.rows, 0)
    check(rows >= metadata.num_rows, 'row groups are missing')
    return { schema: metadata.schema, groups }
  } catch (error) {
    throw asDamage(error, 'its footer')
  }
}

export async function readBytes(file: FileHandle, start: number, length: number): Promise<Buffer> {
  check(length <= LONGEST_READ, 'it claims a part of more than 2 GB')
  // Decoders view the memory around a slice, so it must not come from Node's shared pool.
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, start)
  if (bytesRead < length) throw new KeyfoldError('bad-file', 'it got shorter while it was read')
  return buffer
}

export function encrypted(what: string): KeyfoldError {
  return new KeyfoldError(
    'bad-file',
    `${what} is encrypted; have the program that wrote the file save a copy without encryption`,
  )
}

function toGroup(group: RowGroup, leaves: readonly Field[], dataEnd: number): Group {
  const rows = Number(group.num_rows)
  check(isCount(rows, leaves.length === 0 ? 0 : 2 ** 32), 'a row count is impossible')
  check(group.columns.length === leaves.length, 'a row group does not match the schema')
  return {
    rows,
    chunks: group.columns.map((column, index) => toChunk(column, leaves[index]!, rows, dataEnd)),
  }
}

function toChunk(column: ColumnChunk, leaf: Field, rows: number, dataEnd: number): Chunk {
  const { meta_data: meta, file_path: otherFile } = column
  if (otherFile) {
    throw new KeyfoldError('bad-file', 'it only describes other Parquet files; read those instead')
  }
  if (meta === undefined && column.crypto_metadata !== undefined) throw encrypted('it')
  check(meta !== undefined && meta.type === leaf.element.type, 'a column does not match the schema')
  // Writers give 0 for a page that is not there.
  const offsets = [meta.dictionary_page_offset, meta.data_page_offset].map(Number)
  const start = Math.min(dataEnd, ...offsets.filter((offset) => offset > 0))
  const length = rows === 0 ? 0 : Number(meta.total_compressed_size)
  check(isCount(length, dataEnd - start), 'a column lies outside the file')
  const count = Number(meta.num_values)
  check(leaf.repetition === 0 ? count === rows : count >= rows, 'a column does not match its rows')
  const isEncrypted = column.crypto_metadata !== undefined
  return { start, length, count, codec: meta.codec, isEncrypted }
}
