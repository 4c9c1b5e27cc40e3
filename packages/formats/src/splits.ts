import { open, stat } from 'node:fs/promises'
import { isGzip, readFileChunks } from './bytes/chunks.js'
import { detectEncoding, SIGNATURE_LENGTH } from './bytes/decoder.js'
import { CsvParser } from './csv/csv-parser.js'
import { cutRows } from './csv/cuts.js'
import { asFileError } from './file-error.js'
import { NdjsonParser } from './json/ndjson-parser.js'
import type { Warn } from './parser.js'
import type { ReadSettings } from './read-options.js'
import { parserOf, type Section } from './reader.js'

/** A piece of the input that can be read by itself. It is plain data, so it can go to a worker. */
export interface Split {
  readonly file: string
  /** Absent if the file has to be read whole. */
  readonly section?: Section
  /** On a file's first split: how many lines lie before it. The others follow on. */
  readonly linesBefore?: number
  readonly bytes: number
}

/**
 * Cuts a file into splits of about `size` bytes, between records. Gzip, UTF-16 and JSON documents
 * cannot be entered in the middle, and stay whole.
 */
export async function planSplits(
  file: string,
  settings: ReadSettings,
  size: number,
  warn: Warn,
): Promise<Split[]> {
  try {
    const { size: bytes } = await stat(file)
    const whole = [{ file, linesBefore: 0, bytes }]
    if (bytes <= size) return whole
    const head = await readAt(file, 0, SIGNATURE_LENGTH)
    const { encoding = settings.encoding, skip } = detectEncoding(head)
    if (isGzip(head) || ![undefined, 'utf-8', 'windows-1252'].includes(encoding)) return whole

    const parser = await parserOf(file, settings, warn)
    const dialect = parser instanceof CsvParser ? parser.dialect : undefined
    let cuts: number[]
    if (parser instanceof NdjsonParser) cuts = await cutLines(file, skip, bytes, size)
    else if (dialect !== undefined && dialect.delimiter < '\x80') {
      cuts = await cutRows(readFileChunks(file), dialect, size)
    } else return whole

    const starts = cuts.filter((cut) => cut < bytes)
    if (starts.length === 0) return whole
    return starts.map((start, index) => {
      const end = starts[index + 1] ?? bytes
      const linesBefore = index === 0 ? (dialect?.headerLines ?? 0) : undefined
      return { file, section: { start, end, encoding, dialect }, linesBefore, bytes: end - start }
    })
  } catch (error) {
    throw asFileError(error, 'read', file)
  }
}

async function cutLines(
  file: string,
  first: number,
  length: number,
  size: number,
): Promise<number[]> {
  const cuts = [first]
  for (let position = first + size; position < length;) {
    const bytes = await readAt(file, position, 64 * 1024)
    const lineEnd = bytes.indexOf(10)
    if (bytes.length === 0) break
    if (lineEnd >= 0) cuts.push(position + lineEnd + 1)
    position += lineEnd < 0 ? bytes.length : lineEnd + 1 + size
  }
  return cuts
}

async function readAt(file: string, position: number, length: number): Promise<Buffer> {
  const handle = await open(file)
  try {
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, position)
    return buffer.subarray(0, bytesRead)
  } finally {
    await handle.close()
  }
}
