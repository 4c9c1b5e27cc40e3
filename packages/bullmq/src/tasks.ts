import type { Definitions } from '@keyfold/core'
import { locate } from '@keyfold/core/internal'
import { divisionOf, idleContext, mapSplit, RejectLog, type Division } from '@keyfold/jobs/internal'
import { reducePartition, type BlockFile, type Run } from '@keyfold/node/internal'
import { confine, JobFolder } from './job-folder.js'
import { openPause } from './pause.js'
import {
  MAPPED_FILE,
  PLAN_FILE,
  type Mapped,
  type Plan,
  type Receipt,
  type Reduced,
  type Task,
} from './protocol.js'

/** What a worker was started with. */
export interface Workplace {
  readonly allowed: readonly string[]
  readonly budget: number
  readonly definitions: Definitions | undefined
}

interface Assignment extends Workplace {
  readonly index: number
  readonly folder: JobFolder
  readonly plan: Plan
  readonly division: Division
}

export async function runTask(
  name: 'map' | 'reduce',
  task: Task,
  workplace: Workplace,
): Promise<Receipt> {
  const { index } = task
  const folder = new JobFolder(confine(task.folder, workplace.allowed))
  try {
    const plan = folder.read<Plan>(PLAN_FILE)
    const division = await divisionOf(plan.assignment, workplace.definitions)
    const assignment = { ...workplace, index, folder, plan, division }
    return await folder.produce(index, (file) => (name === 'map' ? map : reduce)(assignment, file))
  } finally {
    folder.close()
  }
}

async function map(
  { index, plan, division, allowed, budget }: Assignment,
  file: BlockFile,
): Promise<Mapped> {
  const { assignment: orders, splits, partitions } = plan
  const split = { ...splits[index]!, path: confine(splits[index]!.path!, allowed) }
  const work = { orders, split, index, file, pause: openPause() }
  return { result: await mapSplit(division, work, { partitions, budget }) }
}

async function reduce(
  { index, folder, division, budget }: Assignment,
  target: BlockFile,
): Promise<Reduced> {
  const pause = openPause()
  const runs: Run[] = []
  for (const receipt of folder.read<Receipt[]>(MAPPED_FILE)) {
    const { file, result } = folder.collect<Mapped>(receipt)
    runs.push({ file, extents: result.runs[index]! })
    await pause()
  }
  const log = new RejectLog(target)
  const { gather } = division
  const context = idleContext((error, origin) =>
    log.add(locate(error, { step: gather.name, ...origin })),
  )
  const work = reducePartition(runs, target, {
    divisible: gather.open(context).divisible!,
    budget,
    scratch: folder.scratch,
  })
  for (;;) {
    const next = work.next()
    if (next.done === true) return { run: next.value.extents, rejects: log.finish() }
    await pause()
  }
}
