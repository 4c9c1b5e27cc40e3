import { NOTHING } from '@keyfold/core/adapter'
import type { Link, Warn } from '@keyfold/core/internal'
import { openEncoding, type Encoded, type Encoding } from '@keyfold/formats/internal'
import { outerLink } from '../cells/row-texts.js'
import type { Observer } from '../report/observer.js'
import { feedSplit, type SplitResult, type SplitWork } from './feed-split.js'

/** Rows are encoded when there are this many, or sooner if the batch that they came from ends. */
const MOST_WAITING = 4096

/** Runs links that keep no state over one split, and sends on their rows, encoded. */
export async function encodeSplit(
  links: readonly Link[],
  work: SplitWork,
  encoding: Encoding,
  send: (encoded: Encoded) => void,
): Promise<SplitResult> {
  let encode: (rows: readonly unknown[]) => void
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

  function connect(observer: Observer, warn: Warn): Link[] {
    encode = openEncoding(encoding, warn, send)
    return [...observer.links, ...observer.output, outerLink('(encode)', push)]
  }

  const result = await feedSplit(work, { links, connect, keepsLines: false, afterBatch: flush })
  // The rows before a bad record are output, as on one thread.
  flush()
  return { ...result, written }
}
