import { KeyfoldError } from '@keyfold/core'
import { Runner } from '@keyfold/core/adapter'
import { locate, stepOf, type Link } from '@keyfold/core/internal'
import type { Batch, Warning } from '@keyfold/formats/internal'
import type { BlockFile, Extent as FileExtent } from '@keyfold/node/internal'
import { BUILT_IN_PLUGINS } from '../pipeline/plugins.js'
import { LineIndex } from '../watch/lines.js'
import { Observer, type Observations } from '../watch/observer.js'
import { SPLIT_STRIDE, type Extent } from './ledger.js'
import { openSplit, type JobSplit, type Orders } from './orders.js'
import { RejectLog } from './reject-log.js'

/** One split's work, and the means of the thread or worker that does it. */
export interface SplitWork {
  readonly orders: Orders
  readonly split: JobSplit
  /** The split's place in the whole input. */
  readonly index: number
  /** Where its rejects and parts go. */
  readonly file: BlockFile
  readonly onBytes?: (count: number) => void
  /** Called after each record. A cluster worker lets its event loop turn here, to keep its lock. */
  readonly pause?: () => Promise<void> | undefined
}

/** What a split came to. It is plain data, and its extents lie in the work's file. */
export interface SplitResult extends Extent, Observations {
  readonly warnings: readonly Warning[]
  /** Those of steps and of the output, which name no file. */
  readonly jobWarnings: readonly Warning[]
  /** How many rows it has given, where it gives rows and not parts. */
  readonly written?: number
  readonly rejects: readonly FileExtent[]
  /** Whether it ended early, at the last of its rejects. */
  readonly hasFailed: boolean
}

/** Where a split's records go. */
export interface Route {
  /** The first links of the pipeline. */
  readonly links: readonly Link[]
  /** One more, which is none of the pipeline's, and takes what comes out of them. */
  readonly last?: Link
  /** Whether the line of every record has to be known afterwards. */
  readonly keepsLines: boolean
  /** Awaited after each batch. */
  readonly afterBatch?: () => Promise<void> | void
}

/** Feeds a split to links that keep all that they make. Bad data is a result, not a throw. */
export async function feedSplit(work: SplitWork, route: Route): Promise<SplitResult> {
  const { orders, split, file, onBytes, pause } = work
  const first = work.index * SPLIT_STRIDE
  const log = new RejectLog(file)
  const warnings: Warning[] = []
  const jobWarnings: Warning[] = []
  const reader = openSplit(split, orders, BUILT_IN_PLUGINS, {
    warn: (each) => warnings.push(each),
    onBytes,
  })
  const observer = new Observer(route.links, 0, orders)
  const lineIndex = new LineIndex(true)
  let batch: Batch
  let index = 0

  function refuse(error: KeyfoldError): void {
    if (!orders.keepsGoing) throw error
    log.add(error)
  }
  const runner = new Runner(stepOf([...observer.links, ...(route.last ? [route.last] : [])]), {
    onReject: (error) =>
      refuse(locate(observer.complete(error, batch, index), { line: batch.lines[index] })),
    onWarning: (text) => jobWarnings.push({ topic: text, text }),
  })
  runner.consumed = first

  let hasFailed = false
  try {
    for await (batch of reader) {
      const { records, bad } = batch
      if (route.keepsLines) lineIndex.add(batch)
      for (index = 0; index < records.length; index++) {
        runner.push(records[index])
        const waiting = pause?.()
        if (waiting !== undefined) await waiting
      }
      await route.afterBatch?.()
      if (bad !== undefined) refuse(bad)
    }
  } catch (error) {
    // Trouble with this machine's disks may pass, so that is left for the caller to retry.
    if (!(error instanceof KeyfoldError) || error.code === 'storage' || isSystemError(error.cause))
      throw error
    log.add(error)
    hasFailed = true
  } finally {
    runner.close()
  }
  return {
    ...observer.observations(),
    records: runner.consumed - first,
    lines: reader.lineCount,
    lineRuns: lineIndex.runs,
    warnings,
    jobWarnings,
    rejects: log.finish(),
    hasFailed,
  }
}

function isSystemError(cause: unknown): boolean {
  return cause instanceof Error && 'syscall' in cause
}
