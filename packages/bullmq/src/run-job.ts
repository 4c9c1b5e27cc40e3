import { realpathSync, statSync } from 'node:fs'
import { KeyfoldError } from '@keyfold/core'
import { badOption } from '@keyfold/core/internal'
import { asFileError } from '@keyfold/formats/internal'
import {
  assignmentOf,
  canMerge,
  Collector,
  cutInputs,
  readRejectLog,
  runHere,
  type Job,
} from '@keyfold/jobs/internal'
import { mergeRuns, type Run } from '@keyfold/node/internal'
import type { ClusterOptions, ClusterSettings } from './cluster-options.js'
import { connect } from './connection.js'
import { JobFolder } from './job-folder.js'
import {
  MAPPED_FILE,
  PLAN_FILE,
  type Mapped,
  type Plan,
  type Receipt,
  type Reduced,
} from './protocol.js'
import { Scheduler } from './scheduler.js'

type Submission = ClusterSettings & Pick<ClusterOptions, 'redis' | 'onProgress'>

type RunPhase = (phase: 'map' | 'reduce', total: number) => Promise<Receipt[]>

const MEGABYTE = 1024 * 1024

/** The executor that hands a job's splits to the workers of a queue. */
export async function* runJobOnCluster(
  job: Job,
  submission: Submission,
): AsyncGenerator<unknown[], void> {
  const { redis, queue, workerTimeout, sharedDir, onProgress } = submission
  const plan = await makePlan(job, submission)
  const scheduler = new Scheduler(
    await connect(redis, { commandTimeout: 10_000, maxRetriesPerRequest: 10 }),
    queue,
  )
  let folder: JobFolder | undefined
  try {
    folder = JobFolder.create(sharedDir)
    const { path } = folder
    yield* mapAndReduce(job, plan, folder, (phase, total) =>
      scheduler.run(phase, path, total, {
        workerTimeout,
        signal: job.signal,
        onDone: (done) => onProgress?.({ phase, done, total }),
      }),
    )
  } finally {
    folder?.remove()
    await scheduler.close()
  }
}

/** Refuses what is no file on disk, before a pipe is waited for. */
export function checkRegularFiles(files: readonly string[]): void {
  if (files.length === 0)
    throw badOption('files', 'needs at least one: workers cannot read a stream')
  for (const file of files) {
    try {
      if (!statSync(file).isFile())
        throw badOption('files', `must be regular files, and ${file} is none`)
    } catch (error) {
      throw asFileError(error, 'read', file)
    }
  }
}

/** Cuts the files into splits, and refuses what workers could not run, before any work starts. */
async function makePlan(job: Job, { splitSize, partitions }: Submission): Promise<Plan> {
  const link = job.links.find(({ seesIdentity }) => seesIdentity)
  if (link !== undefined) {
    const reason = 'it cannot compare by identity on a cluster, where records travel as copies'
    throw new KeyfoldError('bad-option', reason, { step: link.name })
  }
  const assignment = assignmentOf(job)
  const size =
    splitSize ?? Math.min(128 * MEGABYTE, Math.max(MEGABYTE, Math.ceil((job.bytes ?? 0) / 32)))
  const splits = (await cutInputs(job, size)).map((split) => {
    // An empty file was planned as a stream, and has no path.
    const { name, path = name! } = split
    if (path === name) return { ...split, path: realpathSync(path) }
    throw new KeyfoldError('bad-file', 'workers cannot read it while it is gzipped', { file: name })
  })
  return {
    assignment,
    splits,
    partitions: partitions ?? Math.min(256, Math.ceil(splits.length / 4)),
  }
}

async function* mapAndReduce(
  job: Job,
  plan: Plan,
  folder: JobFolder,
  runPhase: RunPhase,
): AsyncGenerator<unknown[], void> {
  folder.write(PLAN_FILE, plan)
  const receipts = await runPhase('map', plan.splits.length)
  const mapped = receipts.map((receipt) => folder.collect<Mapped>(receipt))
  const results = mapped.map(({ result }) => result)
  if (!canMerge(job.division, results)) return yield* runHere(job)

  const collector = new Collector(job)
  for (const [index, { result, file }] of mapped.entries())
    await collector.enter(plan.splits[index]!, result, file)
  // Parts without keys are sorted already, and nothing is left to reduce.
  let sorted: Run[] = mapped.flatMap(({ file, result }) =>
    result.runs.map((extents) => ({ file, extents })),
  )
  if (job.division.isKeyed) {
    folder.write(MAPPED_FILE, receipts)
    const reduced = (await runPhase('reduce', plan.partitions)).map((receipt) =>
      folder.collect<Reduced>(receipt),
    )
    await collector.rejectLate(reduced.map(({ file, rejects }) => readRejectLog(file, rejects)))
    sorted = reduced.map(({ file, run }) => ({ file, extents: run }))
  }
  yield* collector.finish(results, (divisible) =>
    divisible.finish(mergeRuns(sorted, divisible.compare, folder.scratch)),
  )
}
