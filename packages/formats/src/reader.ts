import { KeyfoldError } from '@keyfold/core'
import {
  readFileChunks,
  readStreamChunks,
  unzipped,
  withHead,
  type ByteRange,
} from './bytes/chunks.js'
import { createDecoder, detectEncoding, SIGNATURE_LENGTH, type Decoder } from './bytes/decoder.js'
import { CsvParser } from './csv/csv-parser.js'
import type { Dialect } from './csv/dialect.js'
import { RowParser } from './csv/rows.js'
import { asFileError } from './file-error.js'
import { formatOfName, sniffFormat, type Format } from './format.js'
import { JsonParser } from './json/json-parser.js'
import { NdjsonParser } from './json/ndjson-parser.js'
import type { Batch, Parser, Warn } from './parser.js'
import type { ReadSettings } from './read-options.js'

/** A file's path, or its bytes or text in chunks. */
export type Input = string | AsyncIterable<Uint8Array | string> | Iterable<Uint8Array | string>

/** Whole records from the middle of a file, and what its start said about how to read them. */
export interface Section extends ByteRange {
  readonly encoding: string | undefined
  /** Absent for NDJSON. */
  readonly dialect: Dialect | undefined
}

/** The one way in: bytes, unzipped, decoded and parsed. Errors know their line, but not their file. */
export class Reader implements AsyncIterable<Batch> {
  /** Known once the first batch has come. */
  parser: Parser | undefined
  /** Told of each chunk of the input as it is read, for showing progress. */
  onBytes: ((count: number) => void) | undefined
  private head = ''
  private readonly input: Input
  private readonly settings: ReadSettings
  private readonly warn: Warn
  private readonly section: Section | undefined

  /** In a section, lines count from its own first. */
  constructor(input: Input, settings: ReadSettings, warn: Warn, section?: Section) {
    this.input = input
    this.settings = settings
    this.warn = warn
    this.section = section
    if (section === undefined) return
    const common = { ...settings, warn }
    this.parser = section.dialect
      ? new RowParser(section.dialect, common, 1)
      : new NdjsonParser(common)
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Batch> {
    const { input, section, settings, warn } = this
    const raw = this.counted(
      typeof input === 'string' ? readFileChunks(input, section) : readStreamChunks(input),
    )
    let decode: Decoder | undefined = section && createDecoder(section.encoding, warn)
    try {
      for await (let bytes of section ? raw : withHead(unzipped(raw), SIGNATURE_LENGTH)) {
        if (decode === undefined) {
          const { encoding, skip } = detectEncoding(bytes)
          decode = createDecoder(skip > 0 ? encoding : (settings.encoding ?? encoding), warn)
          bytes = bytes.subarray(skip)
        }
        for (const batch of this.parse(decode(bytes, false), false))
          if (hasContent(batch)) yield batch
      }
      for (const batch of this.parse(decode?.(Buffer.alloc(0), true) ?? '', true))
        if (hasContent(batch)) yield batch
    } catch (error) {
      throw asFileError(error, 'read')
    }
  }

  /** How many lines it has read to their end. */
  get lineCount(): number {
    return (this.parser?.line ?? 1) - 1
  }

  private async *counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const chunk of chunks) {
      this.onBytes?.(chunk.length)
      yield chunk
    }
  }

  private parse(text: string, isLast: boolean): Iterable<Batch> {
    if (this.parser !== undefined) return this.parser.parse(text, isLast)
    this.head += text
    const named = typeof this.input === 'string' ? formatOfName(this.input) : undefined
    const format = this.settings.format ?? sniffFormat(this.head, isLast, named)
    if (format === undefined) return []
    const { head } = this
    this.head = ''
    this.parser = this.createParser(format)
    return this.parser.parse(head, isLast)
  }

  private createParser(format: Format): Parser {
    const settings = { ...this.settings, warn: this.warn }
    const { records } = settings
    if (format === 'csv' || format === 'tsv') {
      if (records !== undefined)
        throw new KeyfoldError(
          'bad-file',
          `--records is for JSON, and this is ${format.toUpperCase()}`,
        )
      return new CsvParser({ ...settings, isTsv: format === 'tsv' }, settings)
    }
    return format === 'ndjson' && records === undefined
      ? new NdjsonParser(settings)
      : new JsonParser(records ?? [], settings)
  }
}

function hasContent({ records, bad }: Batch): boolean {
  return records.length > 0 || bad !== undefined
}

/** The parser that a file gets, once it has seen enough to give a first batch. */
export async function parserOf(
  file: string,
  settings: ReadSettings,
  warn: Warn,
): Promise<Parser | undefined> {
  const reader = new Reader(file, settings, warn)
  const batches = reader[Symbol.asyncIterator]()
  await batches.next()
  await batches.return(undefined)
  return reader.parser
}
