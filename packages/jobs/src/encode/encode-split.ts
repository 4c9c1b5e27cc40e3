import { NOTHING } from '@keyfold/core/adapter'
import type { Link } from '@keyfold/core/internal'
import type { Warning } from '@keyfold/formats/internal'
import { feedSplit, type SplitResult, type SplitWork } from '../split/feed-split.js'
import { openEncoder, type Encoding, type Piece } from './pieces.js'

/** Rows are encoded when there are this many, or sooner if the batch that they came from ends. */
const MOST_WAITING = 4096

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
