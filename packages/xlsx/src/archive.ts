import type { FileHandle } from 'node:fs/promises'
import { pipeline } from 'node:stream'
import { createGunzip } from 'node:zlib'
import { badFile } from '@keyfold/formats/plugin'

/** A file in a ZIP archive, as the archive's directory describes it. */
export interface Entry {
  readonly name: string
  /** What it unpacks to. `unpack` never gives more than this. */
  readonly size: number
  readonly packedSize: number
  readonly start: number
  readonly checksum: number
  readonly method: number
  readonly isEncrypted: boolean
}

const STORED = 0
const DEFLATED = 8

/** A 32-bit field with this value stands for a 64-bit one elsewhere. */
const SEE_ZIP64 = 0xffffffff

const END_MARK = Buffer.from('PK\x05\x06')
const ZIP64_END_MARK = Buffer.from('PK\x06\x06')
const ENTRY_MARK = 0x02014b50

/** The end record, with the longest comment and the ZIP64 records before it. */
const LONGEST_END = 66_000
const LONGEST_DIRECTORY = 2 ** 24

/** The most that one stored block of deflate holds. */
const LONGEST_BLOCK = 0xffff

/** Each call to zlib has a cost of its own. With these sizes, unpacking takes half as long as with 64 kB. */
const READ_SIZE = 2 ** 18
const CHUNK_SIZE = 2 ** 20

const GZIP_HEADER = Buffer.from([0x1f, 0x8b, DEFLATED, 0, 0, 0, 0, 0, 0, 0])

/** Lists an archive by lower-case name. It reads only the directory, so it is quick at any size. */
export async function readDirectory(file: FileHandle): Promise<Map<string, Entry>> {
  const { size } = await file.stat()
  const tail = await readAt(file, Math.max(0, size - LONGEST_END), Math.min(size, LONGEST_END))
  const end = tail.lastIndexOf(END_MARK)
  if (end < 0) throw new Error('its end is missing')
  let length = tail.readUInt32LE(end + 12)
  let start = tail.readUInt32LE(end + 16)
  if (start === SEE_ZIP64 || length === SEE_ZIP64) {
    const end64 = tail.lastIndexOf(ZIP64_END_MARK, end)
    length = Number(tail.readBigUInt64LE(end64 + 40))
    start = Number(tail.readBigUInt64LE(end64 + 48))
  }
  if (length > LONGEST_DIRECTORY) throw new Error('its list of parts is too long')

  const entries = new Map<string, Entry>()
  for (let rest = await readAt(file, start, length); rest.length > 0;) {
    if (rest.readUInt32LE() !== ENTRY_MARK) throw new Error('its list of parts is broken')
    const nameEnd = 46 + rest.readUInt16LE(28)
    const extraEnd = nameEnd + rest.readUInt16LE(30)
    const entry = toEntry(
      rest,
      rest.toString('utf8', 46, nameEnd),
      rest.subarray(nameEnd, extraEnd),
    )
    entries.set(entry.name.toLowerCase(), entry)
    rest = rest.subarray(extraEnd + rest.readUInt16LE(32))
  }
  return entries
}

/** The entry's content, in chunks. By the end, it has been checked against its size and checksum. */
export async function* unpack(file: FileHandle, entry: Entry): AsyncGenerator<Buffer> {
  const { name, size, packedSize, method } = entry
  if (method !== STORED && method !== DEFLATED)
    throw badFile('it is packed in an unusual way; open it, and save it again as .xlsx')
  if (packedSize > 2 * size + 1024) throw new Error(`${name} is larger than it claims`)
  const misfit = `${name} does not unpack to what it claims`
  // An error on either side also ends the loop below.
  const chunks = pipeline(asGzip(file, entry), createGunzip({ chunkSize: CHUNK_SIZE }), () => {})
  let length = 0
  try {
    for await (const chunk of chunks as AsyncIterable<Buffer>) {
      length += chunk.length
      if (length > size) throw new Error(misfit)
      yield chunk
    }
  } catch (error) {
    const isFromZlib = (error as NodeJS.ErrnoException).code?.startsWith('Z_') === true
    throw isFromZlib ? new Error(misfit, { cause: error }) : error
  }
}

/** Gzip has the same compression, checksum and size as ZIP, and zlib checks them there. */
async function* asGzip(file: FileHandle, entry: Entry): AsyncGenerator<Buffer> {
  const { size, packedSize, checksum, method } = entry
  const header = await readAt(file, entry.start, 30)
  const start = entry.start + header.length + header.readUInt16LE(26) + header.readUInt16LE(28)
  yield GZIP_HEADER
  const step = method === STORED ? LONGEST_BLOCK : READ_SIZE
  for (let offset = 0; offset < packedSize; offset += step) {
    const bytes = await readAt(file, start + offset, Math.min(step, packedSize - offset))
    yield method === STORED ? storedBlock(bytes, false) : bytes
  }
  if (method === STORED) yield storedBlock(Buffer.alloc(0), true)
  const trailer = Buffer.alloc(8)
  trailer.writeUInt32LE(checksum)
  trailer.writeUInt32LE(size % 2 ** 32, 4)
  yield trailer
}

/** Bytes as they stand, in the frame that deflate has for them. */
function storedBlock(bytes: Buffer, isLast: boolean): Buffer {
  const header = Buffer.from([isLast ? 1 : 0, 0, 0, 0, 0])
  header.writeUInt16LE(bytes.length, 1)
  header.writeUInt16LE(LONGEST_BLOCK - bytes.length, 3)
  return Buffer.concat([header, bytes])
}

function toEntry(header: Buffer, name: string, extra: Buffer): Entry {
  while (extra.length >= 4 && extra.readUInt16LE() !== 1)
    extra = extra.subarray(4 + extra.readUInt16LE(2))
  // The ZIP64 block has, in this order, only the fields that did not fit.
  let next = 4
  const wide = (offset: number): number => {
    if (header.readUInt32LE(offset) !== SEE_ZIP64) return header.readUInt32LE(offset)
    next += 8
    return Number(extra.readBigUInt64LE(next - 8))
  }
  return {
    name: name.replaceAll('\\', '/'),
    size: wide(24),
    packedSize: wide(20),
    start: wide(42),
    checksum: header.readUInt32LE(16),
    method: header.readUInt16LE(10),
    isEncrypted: (header.readUInt16LE(8) & 1) === 1,
  }
}

async function readAt(file: FileHandle, start: number, length: number): Promise<Buffer> {
  const { buffer, bytesRead } = await file.read(Buffer.alloc(length), 0, length, start)
  if (bytesRead < length) throw new Error('a part lies outside the file')
  return buffer
}
