import { setImmediate as nextTurn } from 'node:timers/promises'
import type { Definitions } from '@keyfold/core'
import { locate } from '@keyfold/core/internal'
import { divisionOf, idleContext, mapSplit, RejectLog, type Division } from '@keyfold/jobs/internal'
import { reducePartition, type BlockFile } from '@keyfold/node/internal'
import { confine, JobFolder } from './job-folder.js'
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
  return {
    result: await mapSplit(division, { orders, split, index, file }, { partitions, budget }),
  }
}

async function reduce(
  { index, folder, division, budget }: Assignment,
  target: BlockFile,
): Promise<Reduced> {
  const runs = folder.read<Receipt[]>(MAPPED_FILE).map((receipt) => {
    const { file, result } = folder.collect<Mapped>(receipt)
    return { file, extents: result.runs[index]! }
  })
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
    await nextTurn()
  }
}
