import { KeyfoldError } from '@keyfold/core'
import type { DecodedArray, Encoding, SchemaElement } from 'hyparquet'
import type { DataReader } from 'hyparquet/src/types.js'
import { readerOf } from './bytes.js'
import { check, isCount } from './damage.js'
import { library } from './library.js'
import { readRuns } from './runs.js'

/** The least that a value takes where each is stored in full. Text has four bytes for its length. */
const BYTES = { BOOLEAN: 1 / 8, INT32: 4, FLOAT: 4, BYTE_ARRAY: 4, INT64: 8, DOUBLE: 8, INT96: 12 }

/** Values that share prefixes may grow to this many bytes in one page. */
const MOST_PREFIXED = 2 ** 30

/** The values of a page as they are stored: numbers, bigints, booleans or bytes. */
export function decodeValues(
  bytes: Uint8Array,
  encoding: Encoding,
  count: number,
  element: SchemaElement,
): DecodedArray {
  if (count === 0) return []
  const type = element.type!
  const reader = readerOf(bytes)
  let values: DecodedArray
  if (encoding === 'PLAIN' || encoding === 'BYTE_STREAM_SPLIT') {
    const size = type === 'FIXED_LEN_BYTE_ARRAY' ? element.type_length! : BYTES[type]
    check(size > 0 && count * size <= bytes.length, 'a page claims more values than it can hold')
    values =
      encoding === 'PLAIN'
        ? library.readPlain(reader, type, count, size)
        : library.byteStreamSplit(reader, count, type, size)
  } else if (encoding === 'RLE' && type === 'BOOLEAN') {
    values = Array.from(readRuns(bytes.subarray(4), 1, new Uint8Array(count)), Boolean)
  } else if (encoding === 'DELTA_BINARY_PACKED' && (type === 'INT32' || type === 'INT64')) {
    values = readDeltas(reader, type === 'INT32' ? new Int32Array(count) : new BigInt64Array(count))
  } else if (encoding === 'DELTA_LENGTH_BYTE_ARRAY' && type === 'BYTE_ARRAY') {
    values = readByteArrays(reader, count)
  } else if (encoding === 'DELTA_BYTE_ARRAY' && type.endsWith('BYTE_ARRAY')) {
    values = readPrefixed(reader, count)
  } else {
    const reason = `it has ${type} values in the encoding ${encoding ?? 'of a later Parquet version'}, which cannot be read`
    throw new KeyfoldError('bad-file', reason)
  }
  // The library would read on into the next page.
  check(type !== 'BYTE_ARRAY' || reader.offset <= bytes.length, 'a page ends early')
  return values
}

function readDeltas<Output extends Int32Array | BigInt64Array>(
  reader: DataReader,
  output: Output,
): Output {
  checkDeltas(reader, output.length)
  library.deltaBinaryUnpack(reader, output.length, output)
  return output
}

/** The library trusts the sizes with which deltas start, and might never end on false ones. */
function checkDeltas({ view, offset }: DataReader, count: number): void {
  const ahead = { view, offset }
  const blockSize = library.readVarInt(ahead)
  const miniblocks = library.readVarInt(ahead)
  const isSound = miniblocks > 0 && miniblocks <= blockSize && isCount(blockSize, 2 ** 20)
  check(isSound && blockSize % miniblocks === 0, 'a block size is impossible')
  check(library.readVarInt(ahead) === count, 'a page does not have its stated number of values')
}

function readByteArrays(reader: DataReader, count: number): Uint8Array[] {
  checkDeltas(reader, count)
  const values: Uint8Array[] = []
  library.deltaLengthByteArray(reader, count, values)
  return values
}

/** Each value is the start of the one before it, and a rest of its own. */
function readPrefixed(reader: DataReader, count: number): Uint8Array[] {
  const prefixes = readDeltas(reader, new Int32Array(count))
  const total = prefixes.reduce((sum, length) => sum + Math.abs(length), 0)
  check(total <= MOST_PREFIXED, 'a page claims more than 1 GB of text')
  let previous: Uint8Array = new Uint8Array(0)
  return readByteArrays(reader, count).map((rest, index) => {
    const length = prefixes[index]!
    check(isCount(length, previous.length), 'a prefix is longer than its value')
    previous = length === 0 ? rest : Buffer.concat([previous.subarray(0, length), rest])
    return previous
  })
}
