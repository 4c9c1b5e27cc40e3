import { KeyfoldError } from '@keyfold/core'
import { Runner } from '@keyfold/core/adapter'
import { locate, stepOf, type Link, type Warn, type Warning } from '@keyfold/core/internal'
import { inFile, type Batch } from '@keyfold/formats/internal'
import type { BlockFile, Extent as FileExtent } from '@keyfold/node/internal'
import { BUILT_IN_PLUGINS } from '../pipeline/plugins.js'
import type { JobSplit, SplitPlan } from '../plan/plan.js'
import { asPlace, LineIndex } from '../report/lines.js'
import { Observer, type Observations } from '../report/observer.js'
import { openSplit } from './open-split.js'
import { RejectLog } from './reject-log.js'
import { SPLIT_STRIDE, type Extent } from './split-offsets.js'

/** One split's work, and the means of the thread or worker that does it. */
export interface SplitWork {
  readonly plan: SplitPlan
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
export interface SplitResult extends Extent {
  readonly observations: Observations
  /** Those with a line count it from the split's first. */
  readonly warnings: readonly Warning[]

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
  /** Gives the links to run, from the observer's. The last takes the rows. */
  readonly connect: (observer: Observer, warn: Warn) => readonly Link[]
  /** Whether the line of every record has to be known afterwards. */
  readonly keepsLines: boolean
  /** Awaited after each batch. */
  readonly afterBatch?: () => Promise<void> | void
}

/** Feeds a split to links that keep all that they make. Bad data is a result, not a throw. */
export async function feedSplit(work: SplitWork, route: Route): Promise<SplitResult> {
  const { plan, split, file, onBytes, pause } = work
  const first = work.index * SPLIT_STRIDE
  const log = new RejectLog(file)
  const warnings: Warning[] = []
  const warn: Warn = (warning) => warnings.push(warning)
  const reader = openSplit(split, plan, BUILT_IN_PLUGINS, {
    warn: inFile(split.name, warn),
    onBytes,
  })
  const observer = new Observer(route.links, plan, warn)
  const lineIndex = new LineIndex(true)
  let batch: Batch
  let index = 0

  function refuse(error: KeyfoldError): void {
    if (!plan.keepsGoing) throw error
    log.add(error)
  }
  const runner = new Runner(stepOf([...observer.input, ...route.connect(observer, warn)]), {
    onReject: (error) =>
      refuse(
        locate(observer.complete(error, batch, index), asPlace(batch.lines[index], batch.isSheet)),
      ),
  })
  runner.consumed = first

  let hasFailed = false
  try {
    for await (batch of reader) {
      const { records, bad } = batch
      observer.expect(batch)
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
    observations: observer.save(),
    records: runner.consumed - first,
    lines: reader.lineCount,
    lineRuns: lineIndex.runs,
    isSheet: lineIndex.isSheet,
    warnings,

    rejects: log.finish(),
    hasFailed,
  }
}

function isSystemError(cause: unknown): boolean {
  return cause instanceof Error && 'syscall' in cause
}
