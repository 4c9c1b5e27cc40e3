import {
  CsvBlocks,
  CsvLines,
  encodeNdjson,
  type CsvBlock,
  type CsvStyle,
  type Warning,
} from '@keyfold/formats/internal'
import { addRows } from '../tables/row-copying.js'
import { restoreSpellings } from '../tables/spellings.js'

/** How rows are encoded. CSV comes as lines if its columns are known, and else as blocks. */
export type Encoding =
  | { readonly format: 'ndjson' }
  | { readonly format: 'csv'; readonly style: CsvStyle; readonly columns?: readonly string[] }

/** Some finished output. */
export type Piece = Uint8Array | CsvBlock

export function lengthOf(piece: Piece): number {
  return 'columns' in piece ? piece.bytes.length : piece.length
}

/** Gives a function that encodes rows, and sends on the pieces. */
export function openEncoder(
  encoding: Encoding,
  warn: (warning: Warning) => void,
  send: (piece: Piece) => void,
): (rows: readonly unknown[]) => void {
  if (encoding.format === 'ndjson') {
    const encoder = encodeNdjson()
    return (rows) => send(encoder.encode(rows) as Uint8Array)
  }
  const { style, columns } = encoding
  if (columns === undefined) {
    const blocks = new CsvBlocks(style, warn, send)
    return (rows) => {
      restoreSpellings(rows, style.decimal)
      blocks.add(rows)
      blocks.flush()
    }
  }
  const lines = new CsvLines(style, columns, warn)
  return (rows) => {
    restoreSpellings(rows, style.decimal)
    addRows(lines, rows, style.lineEnd)
    send(lines.take())
  }
}
