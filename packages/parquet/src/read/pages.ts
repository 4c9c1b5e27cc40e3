import type { Encoding, PageHeader } from 'hyparquet'
import { bufferOf, readerOf } from './bytes.js'
import { checksumOf, decompress } from './codecs.js'
import { check, isCount } from './damage.js'
import type { Chunk } from './footer.js'
import { library } from './library.js'
import { readRuns } from './runs.js'
import type { Field } from './schema.js'
import { checkThrift } from './thrift.js'
import type { Decoder } from './values.js'

/** A piece of a column. It has two levels for each entry, and a value for each that is not null. */
export interface Page {
  /** Empty if the column is in no list. */
  readonly repetitions: Uint8Array
  readonly definitions: Uint8Array
  readonly nextValue: () => unknown
}

/** A data page, unpacked and cut into its parts. */
interface Parts {
  readonly count: number
  readonly encoding: Encoding
  readonly repetitions: Uint8Array
  readonly definitions: Uint8Array
  readonly values: Uint8Array
}

/** A few bytes can stand for any number of equal values, so only a limit keeps the claim in check. */
const MOST_ENTRIES = 2 ** 26

/** Decodes the pages of a column chunk, one at a time. */
export function* readPages(
  bytes: Uint8Array,
  chunk: Chunk,
  leaf: Field,
  decoder: Decoder,
): Generator<Page, void> {
  const reader = readerOf(bytes)
  let dictionary: readonly unknown[] = []
  for (let left = chunk.count; left > 0;) {
    checkThrift(reader)
    const header = library.parquetHeader(reader)
    const length = header.compressed_page_size
    check(isCount(length, bytes.length - reader.offset), 'a page ends outside its column')
    const body = bytes.subarray(reader.offset, reader.offset + length)
    reader.offset += length
    check(header.crc === undefined || header.crc === checksumOf(body), 'a checksum does not match')

    if (header.type === 'DICTIONARY_PAGE') {
      const count = header.dictionary_page_header!.num_values
      const page = decompress(body, chunk.codec, header.uncompressed_page_size)
      check(isCount(count, Math.min(8 * page.length, MOST_ENTRIES)), 'a dictionary is too short')
      dictionary = Array.from({ length: count }, decoder.open(bufferOf(page), 'PLAIN', count))
    } else if (header.type !== 'INDEX_PAGE') {
      const parts = (header.type === 'DATA_PAGE' ? cutPage : cutPageV2)(body, header, chunk, leaf)
      check(isCount(parts.count, Math.min(left, MOST_ENTRIES)), 'a page claims too many values')
      left -= parts.count
      if (parts.count > 0) yield decodePage(parts, leaf, dictionary, decoder)
    }
  }
}

/** In version 1, all is compressed together, and each list of levels starts with its length. */
function cutPage(body: Uint8Array, header: PageHeader, chunk: Chunk, leaf: Field): Parts {
  const page = header.data_page_header!
  let rest = decompress(body, chunk.codec, header.uncompressed_page_size)
  const takeLevels = (highest: number, encoding: Encoding): Uint8Array => {
    if (highest === 0) return new Uint8Array(0)
    check(encoding === 'RLE', `its levels are encoded as ${encoding}`)
    const end = 4 + readerOf(rest).view.getUint32(0, true)
    const levels = rest.subarray(4, end)
    rest = rest.subarray(end)
    return levels
  }
  const repetitions = takeLevels(leaf.repetition, page.repetition_level_encoding)
  const definitions = takeLevels(leaf.definition, page.definition_level_encoding)
  return { count: page.num_values, encoding: page.encoding, repetitions, definitions, values: rest }
}

/** In version 2, the header has the lengths of the levels, and only the values are compressed. */
function cutPageV2(body: Uint8Array, header: PageHeader, chunk: Chunk): Parts {
  const page = header.data_page_header_v2!
  const middle = page.repetition_levels_byte_length
  const end = middle + page.definition_levels_byte_length
  check(isCount(middle, end) && isCount(end, body.length), 'a page ends early')
  const codec = page.is_compressed === false ? 'UNCOMPRESSED' : chunk.codec
  return {
    count: page.num_values,
    encoding: page.encoding,
    repetitions: body.subarray(0, middle),
    definitions: body.subarray(middle, end),
    values: decompress(body.subarray(end), codec, header.uncompressed_page_size - end),
  }
}

function decodePage(
  parts: Parts,
  leaf: Field,
  dictionary: readonly unknown[],
  decoder: Decoder,
): Page {
  const { count, encoding, values } = parts
  const repeated = leaf.repetition === 0 ? 0 : count
  const repetitions = readRuns(
    parts.repetitions,
    bitsFor(leaf.repetition),
    new Uint8Array(repeated),
  )
  const definitions = readRuns(parts.definitions, bitsFor(leaf.definition), new Uint8Array(count))
  let present = 0
  for (let index = 0; index < count; index++) {
    if (definitions[index] === leaf.definition) present++
    else check(definitions[index]! < leaf.definition, 'a level is out of range')
  }
  const isIndexed = encoding === 'RLE_DICTIONARY' || encoding === 'PLAIN_DICTIONARY'
  const next =
    isIndexed && present > 0
      ? lookUp(values, present, dictionary)
      : decoder.open(bufferOf(values), encoding, present)
  const { convert } = decoder
  const nextValue = convert === undefined ? next : () => convert(next() as never)
  return { repetitions, definitions, nextValue }
}

/** Gives the dictionary's value for each index in turn. The first byte is the indexes' bit width. */
function lookUp(bytes: Uint8Array, count: number, dictionary: readonly unknown[]): () => unknown {
  const width = bytes[0]!
  const Indexes = width <= 8 ? Uint8Array : width <= 16 ? Uint16Array : Uint32Array
  const indexes = readRuns(bytes.subarray(1), width, new Indexes(count))
  let next = 0
  return () => {
    const index = indexes[next++]!
    check(index < dictionary.length, 'a value is not in its dictionary')
    return dictionary[index]
  }
}

function bitsFor(highest: number): number {
  return 32 - Math.clz32(highest)
}
