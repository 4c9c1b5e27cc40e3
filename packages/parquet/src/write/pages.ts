import type { ColumnChunk } from 'hyparquet'
import { annotationOf } from '../read/schema.js'
import { byteBounds } from './byte-bounds.js'
import { ByteList } from './byte-list.js'
import type { Chunk } from './chunk.js'
import { dictionaryOf, type Dictionary } from './dictionary.js'
import { library } from './library.js'
import { addRuns, bitWidth } from './runs.js'
import { addSnappy } from './snappy.js'

type Encoding = 'PLAIN' | 'RLE' | 'RLE_DICTIONARY'
type PageHeader = Parameters<typeof library.writePageHeader>[1]
type Header = Omit<PageHeader, 'compressed_page_size' | 'uncompressed_page_size'>

/** A column chunk as it lies in the file, and what the footer says of it. */
export interface WrittenChunk {
  readonly pieces: readonly Uint8Array[]
  readonly entry: ColumnChunk
}

interface Page {
  readonly pieces: readonly Uint8Array[]
  readonly size: number
  readonly unpackedSize: number
}

/** Encodes a chunk that starts at `offset` as one page, after a dictionary if that pays. */
export function writeChunk(chunk: Chunk, offset: number): WrittenChunk {
  const { values, count, element } = chunk
  const { width } = chunk.physical
  const dictionary = count > 0 && (width ?? 4) >= 4 ? dictionaryOf(values, count, width) : undefined
  const { encoding, body } = encodeValues(chunk, dictionary)
  const first = dictionary && dictionaryPage(dictionary)
  const pages = [...(first ? [first] : []), dataPage(chunk, encoding, body)]
  return {
    pieces: pages.flatMap(({ pieces }) => pieces),
    entry: {
      file_offset: BigInt(offset),
      meta_data: {
        type: element.type!,
        // The levels are in RLE, and a dictionary is plain.
        encodings: [...new Set<Encoding>(['RLE', first ? 'PLAIN' : encoding, encoding])],
        path_in_schema: [...chunk.levels.path],
        codec: 'SNAPPY',
        num_values: BigInt(chunk.definitions.length),
        total_compressed_size: BigInt(pages.reduce((sum, page) => sum + page.size, 0)),
        total_uncompressed_size: BigInt(pages.reduce((sum, page) => sum + page.unpackedSize, 0)),
        dictionary_page_offset: first && BigInt(offset),
        data_page_offset: BigInt(offset + (first?.size ?? 0)),
        statistics: statisticsOf(chunk, dictionary?.entries ?? values),
        // Readers see from these that all values are in the dictionary, and may then skip the chunk.
        encoding_stats: [
          ...(first
            ? [{ page_type: 'DICTIONARY_PAGE', encoding: 'PLAIN', count: 1 } as const]
            : []),
          { page_type: 'DATA_PAGE_V2', encoding, count: 1 },
        ],
      },
    },
  }
}

function encodeValues(
  { element, values }: Chunk,
  dictionary: Dictionary | undefined,
): { encoding: Encoding; body: ByteList } {
  const body = new ByteList()
  if (dictionary !== undefined) {
    const width = bitWidth(dictionary.size - 1)
    body.addByte(width)
    addRuns(body, dictionary.indexes, width)
    return { encoding: 'RLE_DICTIONARY', body }
  }
  if (element.type !== 'BOOLEAN' || values.length === 0) return { encoding: 'PLAIN', body: values }
  body.extend(4)
  addRuns(body, values.filled(), 1)
  body.view.setInt32(0, body.length - 4, true)
  return { encoding: 'RLE', body }
}

function dictionaryPage({ size, entries }: Dictionary): Page {
  const header = { num_values: size, encoding: 'PLAIN' } as const
  return pageOf(
    { type: 'DICTIONARY_PAGE', dictionary_page_header: header },
    new ByteList(),
    entries,
  )
}

function dataPage(chunk: Chunk, encoding: Encoding, body: ByteList): Page {
  const { repetition, definition } = chunk.levels
  const entries = chunk.definitions.length
  const repetitions = chunk.repetitions.filled()
  const levels = new ByteList()
  addRuns(levels, repetitions, bitWidth(repetition))
  const repetitionBytes = levels.length
  addRuns(levels, chunk.definitions.filled(), bitWidth(definition))
  const header = {
    num_values: entries,
    num_nulls: entries - chunk.count,
    num_rows: entries - repetitions.reduce((sum, level) => sum + Math.sign(level), 0),
    encoding,
    repetition_levels_byte_length: repetitionBytes,
    definition_levels_byte_length: levels.length - repetitionBytes,
    is_compressed: true,
  }
  return pageOf({ type: 'DATA_PAGE_V2', data_page_header_v2: header }, levels, body)
}

/** The levels are not compressed. The body is added to them. */
function pageOf(header: Header, content: ByteList, body: ByteList): Page {
  const unpacked = content.length + body.length
  addSnappy(content, body.filled())
  const head = new library.ByteWriter(64)
  library.writePageHeader(head, {
    ...header,
    uncompressed_page_size: unpacked,
    compressed_page_size: content.length,
  })
  return {
    pieces: [head.getBytes(), content.filled()],
    size: head.offset + content.length,
    unpackedSize: head.offset + unpacked,
  }
}

/** `distinct` has each of the chunk's values at least once. */
function statisticsOf(chunk: Chunk, distinct: ByteList): object {
  const { element, physical, count, least, most, notNumbers } = chunk
  const annotation = annotationOf({ element })
  const isFloat = element.type === 'FLOAT' || element.type === 'DOUBLE' || annotation === 'FLOAT16'
  const counts = {
    null_count: BigInt(chunk.definitions.length - count),
    nan_count: isFloat ? BigInt(notNumbers) : undefined,
  }
  if (physical.order === undefined || count === notNumbers) return counts
  if (physical.order === 'bytes') {
    const [first, last] = byteBounds(distinct, physical.width)
    return { ...counts, min_value: first, max_value: last }
  }
  // The library would scale a number, and takes a bigint for the units.
  if (annotation === 'DECIMAL')
    return { ...counts, min_value: BigInt(least), max_value: BigInt(most) }
  // The format asks for bounds that hold both zeros.
  return { ...counts, min_value: least === 0 ? -0 : least, max_value: most === 0 ? 0 : most }
}
