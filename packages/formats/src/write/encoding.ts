import type { Warn } from '@keyfold/core/internal'
import type { CopyPlan } from './copy/copy-plan.js'
import { CsvBlocks, type CsvBlock } from './csv/blocks.js'
import type { CsvStyle } from './csv/cell-writer.js'
import { encodeFixedColumns } from './csv/given-columns.js'
import { csvStyleOf, type TablePlan } from './create-encoder.js'
import { encodeNdjson } from './json-encoder.js'
import type { WriteOptions } from './write-options.js'

/** How a thread encodes rows for a writer. CSV comes as lines if its columns are fixed, and else as blocks. */
export type Encoding = { readonly copying: CopyPlan | undefined } & (
  | { readonly format: 'ndjson' }
  | { readonly format: 'csv'; readonly style: CsvStyle; readonly columns?: readonly string[] }
)

/** Some finished output. */
export type Encoded = Uint8Array | CsvBlock

/** Absent where the writer has to see the rows itself. */
export function encodingOf(options: WriteOptions, table: TablePlan): Encoding | undefined {
  const { format } = options
  const { copying } = table
  if (format === 'ndjson') return { format: 'ndjson', copying }
  if ((format !== 'csv' && format !== 'tsv') || options.columns !== undefined) return undefined
  const columns = table.areFixed === true ? table.columns : undefined
  return { format: 'csv', style: csvStyleOf(options, table), columns, copying }
}

export function openEncoding(
  encoding: Encoding,
  warn: Warn,
  send: (encoded: Encoded) => void,
): (rows: readonly unknown[]) => void {
  if (encoding.format === 'csv' && encoding.columns === undefined) {
    const blocks = new CsvBlocks(encoding.style, warn, send, encoding.copying)
    return (rows) => {
      blocks.add(rows)
      blocks.flush()
    }
  }
  const encoder =
    encoding.format === 'csv'
      ? encodeFixedColumns(encoding.style, encoding.columns!, warn, encoding.copying)
      : encodeNdjson(encoding.copying)
  return (rows) => send(encoder.encode(rows) as Uint8Array)
}
