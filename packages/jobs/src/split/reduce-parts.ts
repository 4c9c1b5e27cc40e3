import { idleContext, locate, type Warning } from '@keyfold/core/internal'
import { reducePartition, type BlockFile, type Extent, type Run } from '@keyfold/node/internal'
import type { Division } from '../plan/division.js'
import { RejectLog } from './reject-log.js'

/** What one partition's parts came to. It is plain data, and its extents lie in the task's file. */
export interface ReduceResult {
  readonly run: readonly Extent[]
  readonly rejects: readonly Extent[]
  readonly warnings: readonly Warning[]
}

interface ReduceWork {
  readonly runs: readonly Run[]
  readonly file: BlockFile
  readonly budget: number
  readonly scratch: () => BlockFile
  readonly pause: () => Promise<void> | undefined
}

/** Merges the parts that all splits made for one partition of the keys, and sorts them. */
export async function reduceParts(
  { gather }: Division,
  { runs, file, budget, scratch, pause }: ReduceWork,
): Promise<ReduceResult> {
  const log = new RejectLog(file)
  const warnings: Warning[] = []
  const context = idleContext(
    (error, origin) => log.add(locate(error, { step: gather.name, ...origin })),
    (warning) => warnings.push({ ...warning, step: gather.name }),
  )
  const divisible = gather.open(context).divisible!
  const work = reducePartition(runs, file, { divisible, budget, scratch })
  for (let next = work.next(); ; next = work.next()) {
    if (next.done === true) return { run: next.value.extents, rejects: log.finish(), warnings }
    await pause()
  }
}
