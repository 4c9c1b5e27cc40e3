import type { Definitions } from '@keyfold/core'
import { divisionOf, mapSplit, reduceParts, type MapResult } from '@keyfold/jobs/internal'
import type { Run } from '@keyfold/node/internal'
import { confine, JobFolder } from './job-folder.js'
import { openPause } from './pause.js'
import { MAPPED_FILE, PLAN_FILE, type ClusterPlan, type Receipt, type Task } from './protocol.js'

/** What a worker was started with. */
export interface WorkerSettings {
  readonly allowed: readonly string[]
  readonly budget: number
  readonly definitions: Definitions | undefined
}

export async function runTask(
  name: 'map' | 'reduce',
  { index, folder: path }: Task,
  { allowed, budget, definitions }: WorkerSettings,
): Promise<Receipt> {
  const folder = new JobFolder(confine(path, allowed))
  const pause = openPause()
  try {
    const { work: plan, splits, partitions } = folder.read<ClusterPlan>(PLAN_FILE)
    const division = await divisionOf(plan, definitions)
    if (name === 'map') {
      const split = { ...splits[index]!, path: confine(splits[index]!.path!, allowed) }
      return await folder.produce(index, (file) =>
        mapSplit(division, { plan, split, index, file, pause }, { partitions, budget }),
      )
    }
    const runs: Run[] = []
    for (const receipt of folder.read<Receipt[]>(MAPPED_FILE)) {
      const { file, result } = folder.collect<MapResult>(receipt)
      runs.push({ file, extents: result.runs[index]! })
      await pause()
    }
    const { scratch } = folder
    return await folder.produce(index, (file) =>
      reduceParts(division, { runs, file, budget, scratch, pause }),
    )
  } finally {
    folder.close()
  }
}
