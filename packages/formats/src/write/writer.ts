import {
  badOption,
  checkDistinct,
  readChoice,
  readFlag,
  readList,
  readOptions,
  readText,
} from '@keyfold/core/internal'
import { FORMATS, type Format } from '../format.js'
import { showOnce } from '../warnings.js'
import { encodeAllColumns, encodeColumns } from './csv-encoder.js'
import { encodeJson, encodeNdjson, type Encoder } from './encoder.js'
import type { Sink } from './sink.js'

export interface WriteOptions {
  /** Default: by the file's name, or else NDJSON. */
  readonly format?: Format
  /** Default: whether the file's name ends in `.gz`. */
  readonly gzip?: boolean
  /** CSV: writes these columns, at once. Without it, rows wait until every column is known. */
  readonly columns?: readonly string[]
  /** CSV: puts `'` before text that a spreadsheet would run as a formula. Default `true`. */
  readonly escapeFormulas?: boolean
  /** Told once if `columns` leaves a field out. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void
}

export function createEncoder(options: WriteOptions): Encoder {
  const given = readOptions(options, ['format', 'gzip', 'columns', 'escapeFormulas', 'onWarning'])
  const format = readChoice('format', given.format ?? 'ndjson', FORMATS)
  if (format === 'json' || format === 'ndjson') {
    if (given.columns !== undefined) throw badOption('columns', 'is for CSV and TSV')
    return format === 'json' ? encodeJson() : encodeNdjson()
  }
  const escapeFormulas = readFlag('escapeFormulas', given.escapeFormulas ?? true)
  const style = { delimiter: format === 'tsv' ? '\t' : ',', escapeFormulas } as const
  if (given.columns === undefined) return encodeAllColumns(style)
  const columns = readList('columns', given.columns).map((name) => readText('columns', name))
  checkDistinct(columns)
  return encodeColumns(style, columns, showOnce(options.onWarning))
}

/** Rows in batches, through an encoder, to a sink. Each call must settle before the next. */
export class Writer {
  private readonly encoder: Encoder
  private readonly sink: Sink

  constructor(encoder: Encoder, sink: Sink) {
    this.encoder = encoder
    this.sink = sink
  }

  async write(rows: readonly unknown[]): Promise<void> {
    const text = rows.length === 0 ? '' : await this.encoder.encode(rows)
    if (text !== '') await this.sink.write(text)
  }

  async end(): Promise<void> {
    for await (const text of this.encoder.finish()) if (text !== '') await this.sink.write(text)
    this.encoder.close?.()
    await this.sink.end()
  }

  abort(): void {
    this.encoder.close?.()
    this.sink.abort()
  }
}
