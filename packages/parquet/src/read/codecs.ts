import { brotliDecompressSync, gunzipSync, gzipSync } from 'node:zlib'
import { KeyfoldError } from '@keyfold/core'
import type { CompressionCodec } from 'hyparquet'
import { check, isCount } from './damage.js'
import { library } from './library.js'

interface Codec {
  /** No input grows by more than this factor, so a larger claim is false. */
  readonly growth: number
  unpack(bytes: Uint8Array, length: number): Uint8Array
}

/** Writers aim at pages of 1 MB, and DuckDB at up to 100 MB. */
const LARGEST_PAGE = 2 ** 29

const CODECS: Partial<Record<CompressionCodec, Codec>> = {
  UNCOMPRESSED: { growth: 1, unpack: (bytes) => bytes },
  SNAPPY: {
    growth: 22,
    unpack(bytes, length) {
      const output = new Uint8Array(length)
      library.snappyUncompress(bytes, output)
      return output
    },
  },
  GZIP: { growth: 1032, unpack: (bytes, length) => gunzipSync(bytes, { maxOutputLength: length }) },
  BROTLI: {
    growth: Infinity,
    unpack: (bytes, length) => brotliDecompressSync(bytes, { maxOutputLength: length }),
  },
  ZSTD: {
    growth: 32_768,
    unpack: (bytes, length) => library.decompressZstd(bytes, new Uint8Array(length)),
  },
  LZ4: { growth: 255, unpack: (bytes, length) => library.decompressLz4(bytes, length) },
  LZ4_RAW: { growth: 255, unpack: (bytes, length) => library.decompressLz4Raw(bytes, length) },
}

/** Unpacks a page, once the `length` that it claims has proved possible. */
export function decompress(bytes: Uint8Array, name: CompressionCodec, length: number): Uint8Array {
  check(name !== undefined, 'its compression is unknown')
  const codec = CODECS[name]
  if (codec === undefined) {
    const reason = `it is compressed with ${name}, which cannot be read; write it with Snappy or zstd`
    throw new KeyfoldError('bad-file', reason)
  }
  if (length === 0) return new Uint8Array(0)
  const most = Math.min(bytes.length * codec.growth, LARGEST_PAGE)
  check(isCount(length, most), `a page of ${bytes.length} bytes claims to unpack to ${length}`)
  const unpacked = codec.unpack(bytes, length)
  check(unpacked.length === length, 'a page does not unpack to its stated size')
  return unpacked
}

/** The CRC-32 of the bytes. Node 20.0 has no function for it, but gzip ends with one. */
export function checksumOf(bytes: Uint8Array): number {
  const stored = gzipSync(bytes, { level: 0 })
  return stored.readInt32LE(stored.length - 8)
}
