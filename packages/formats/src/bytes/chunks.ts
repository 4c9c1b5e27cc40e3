import { open } from 'node:fs/promises'
import { wrongType } from '@keyfold/core/internal'
import { checkVersion, fileChanged, type FileVersion } from './file-version.js'
import { gunzipMembers } from './gunzip.js'

/** From `start` up to, but not including, `end`. */
export interface ByteRange {
  readonly start: number
  readonly end: number
}

const READ_SIZE = 1024 * 1024

/** Small enough that a chunk's records are gone before the collector has to move them. */
const CHUNK_SIZE = 64 * 1024

/** A file's bytes, all of one version. Each chunk is valid only until the next is asked for. */
export async function* readFileChunks(
  path: string,
  version: FileVersion | undefined,
  range?: ByteRange,
): AsyncGenerator<Buffer> {
  const file = await open(path)
  try {
    await checkVersion(file.fd, version, 'opened')
    const buffer = Buffer.allocUnsafe(READ_SIZE)
    for (let position = range?.start ?? 0; position < (range?.end ?? Infinity);) {
      const wanted = Math.min(READ_SIZE, (range?.end ?? Infinity) - position)
      // A pipe has no positions.
      const { bytesRead } = await file.read(buffer, 0, wanted, range ? position : null)
      // What happens to a file after all of it was read does not matter.
      if (bytesRead > 0 || position !== version?.size) await checkVersion(file.fd, version, 'read')
      if (bytesRead === 0 && position < (range?.end ?? version?.size ?? 0)) throw fileChanged()
      if (bytesRead === 0) return
      position += bytesRead
      yield* inPieces(buffer.subarray(0, bytesRead))
    }
  } finally {
    await file.close()
  }
}

export async function* readStreamChunks(
  source: AsyncIterable<unknown> | Iterable<unknown>,
): AsyncGenerator<Buffer> {
  let halfPair = ''
  for await (const chunk of source) {
    if (typeof chunk === 'string') {
      const text = halfPair + chunk
      halfPair = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : ''
      yield* inPieces(Buffer.from(text.slice(0, text.length - halfPair.length)))
    } else if (chunk instanceof Uint8Array) {
      yield* inPieces(Buffer.from(chunk.buffer, chunk.byteOffset, chunk.length))
    } else throw wrongType('bytes or text from the source', chunk)
  }
  if (halfPair !== '') yield Buffer.from(halfPair)
}

/** Cuts at line ends where it can, so that parsers seldom have to join two chunks. */
function* inPieces(bytes: Buffer): Generator<Buffer> {
  for (let start = 0; start < bytes.length;) {
    let piece = bytes.subarray(start, start + CHUNK_SIZE)
    if (piece.length === CHUNK_SIZE)
      piece = piece.subarray(0, piece.lastIndexOf(10) + 1 || CHUNK_SIZE)
    start += piece.length
    yield piece
  }
}

/** The same bytes, with the first chunk long enough to tell what they are, where there are enough. */
async function* withHead(chunks: AsyncIterable<Buffer>, length: number): AsyncGenerator<Buffer> {
  let head: Buffer | undefined = Buffer.alloc(0)
  for await (const chunk of chunks) {
    if (head === undefined) yield chunk
    else if ((head = Buffer.concat([head, chunk])).length >= length) {
      yield head
      head = undefined
    }
  }
  if (head !== undefined && head.length > 0) yield head
}

export function isGzip(head: Buffer): boolean {
  return head[0] === 0x1f && head[1] === 0x8b
}

/** Unzips the bytes if they are gzip, whatever their file is called. */
export async function* unzipped(source: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const chunks = withHead(source, 2)
  try {
    const first = await chunks.next()
    if (first.done === true) return
    if (!isGzip(first.value)) {
      yield first.value
      yield* chunks
      return
    }
    yield* gunzipMembers(first.value, chunks, CHUNK_SIZE)
  } finally {
    // Not awaited: gunzip reads ahead, and a stalled source would never answer.
    chunks.return(undefined).catch(() => {})
  }
}
