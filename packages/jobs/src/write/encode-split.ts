import { NOTHING } from '@keyfold/core/adapter'
import type { Link } from '@keyfold/core/internal'
import {
  CsvBlocks,
  CsvLines,
  encodeNdjson,
  type CsvBlock,
  type CsvStyle,
  type Warning,
} from '@keyfold/formats/internal'
import { feedSplit, type SplitResult, type SplitWork } from '../split/feed-split.js'
import { restoreSpellings } from '../tables/spellings.js'

/** How a thread encodes rows. CSV comes as lines if its columns are known, and else as blocks. */
export type Encoding =
  | { readonly format: 'ndjson' }
  | { readonly format: 'csv'; readonly style: CsvStyle; readonly columns?: readonly string[] }

/** Some finished output. */
export type Piece = Uint8Array | CsvBlock

/** Rows are encoded when there are this many, or sooner if the batch that they came from ends. */
const MOST_WAITING = 4096

export function lengthOf(piece: Piece): number {
  return 'columns' in piece ? piece.bytes.length : piece.length
}

/** Runs links that keep no state over one split, and sends on their rows, encoded. */
export async function encodeSplit(
  links: readonly Link[],
  work: SplitWork,
  encoding: Encoding,
  send: (piece: Piece) => void,
): Promise<SplitResult> {
  const warnings: Warning[] = []
  const encode = openEncoder(encoding, (warning) => warnings.push(warning), send)
  const rows: unknown[] = []
  let written = 0

  function flush(): void {
    written += rows.length
    if (rows.length > 0) encode(rows.splice(0))
  }
  function push(row: unknown): unknown {
    if (rows.push(row) === MOST_WAITING) flush()
    return NOTHING
  }

  const last: Link = { name: 'output', argument: undefined, reads: [], open: () => ({ push }) }
  const result = await feedSplit(work, { links, last, keepsLines: false, afterBatch: flush })
  // The rows before a bad record are output, as on one thread.
  flush()
  return { ...result, written, jobWarnings: [...result.jobWarnings, ...warnings] }
}

function openEncoder(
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
    for (const row of rows) lines.add(row)
    send(lines.take())
  }
}
