import { availableParallelism } from 'node:os'
import { toSpec } from '@keyfold/core'
import { planSplits, type Split } from '@keyfold/formats/internal'
import {
  distributedStep,
  divide,
  idleContext,
  Ledger,
  mergeShared,
  mergingStep,
  type Division,
} from '@keyfold/jobs/internal'
import { readSpilling } from '@keyfold/node/internal'
import { bytesProgress } from '../output/progress.js'
import { runHere, runSteps } from './here.js'
import type { Job } from './job.js'
import { ThreadPool, type Finished } from './thread-pool.js'

/** Starting a thread, warming it up and merging its parts cost as much as reading half of this. */
const BYTES_PER_THREAD = 64 * 1024 * 1024
const MOST_AUTOMATIC = 8

/**
 * How many threads to use. They pay only where each piece comes to a summary: records that have to
 * travel between threads cost more than reading them did.
 */
export function countThreads({ step, bytes, flags }: Job): number {
  if (bytes === undefined || !divide(step).summarises) return 1
  if (flags.workers !== undefined) return Math.min(flags.workers, 64)
  const isListing = ['group', 'regroup'].includes(divide(step).gather.name)
  return isListing
    ? 1
    : Math.min(availableParallelism(), MOST_AUTOMATIC, Math.floor(bytes / BYTES_PER_THREAD))
}

/** Runs the first half of the pipeline on byte ranges at once, and merges their parts here. */
export async function* runOnThreads(job: Job, count: number): AsyncGenerator<unknown[], void> {
  const division = divide(job.step)
  const spilling = readSpilling({ memory: job.flags.memory })
  // The threads start up while the files are being cut.
  const pool = new ThreadPool(count)
  try {
    const splits = await cut(job, count)
    const common = {
      spec: toSpec(distributedStep(division)),
      settings: job.settings,
      partitions: 1,
      budget: spilling.budget / count,
      keepsGoing: job.rejects.isCollecting,
    }
    job.progress = () => bytesProgress(Number(Atomics.load(pool.bytesRead, 0)), job.bytes)
    const finished =
      splits.length > 1
        ? await pool.run(splits.map((split, index) => ({ ...common, split, index })))
        : []
    void pool.stop()
    if (!canMerge(division, finished)) return yield* runHere(job)

    await report(job, splits, finished)
    const results = finished.map(({ result }) => result)
    const runs = finished.map(({ file, result }) => ({ file, extents: result.runs[0]! }))
    yield* runSteps(
      job,
      mergingStep(division, results, runs, spilling),
      [],
      results.flatMap(({ sightings }) => sightings),
    )
  } finally {
    await pool.close()
  }
}

async function cut({ files, bytes = 0, settings, show }: Job, count: number): Promise<Split[]> {
  const splits: Split[] = []
  for (const file of files) {
    splits.push(
      ...(await planSplits(file, settings, Math.ceil(bytes / count), (warning) =>
        show(warning, file),
      )),
    )
  }
  return splits
}

/** Where splits disagree on a pivot's columns, only one pass in order can tell which records to reject. */
function canMerge({ gather }: Division, finished: readonly Finished[]): boolean {
  try {
    mergeShared(
      gather.open(idleContext()),
      gather.name,
      finished.map(({ result }) => result).filter(({ hasFailed }) => !hasFailed),
    )
    return finished.length > 0
  } catch {
    return false
  }
}

async function report(
  { show, rejects }: Job,
  splits: readonly Split[],
  finished: readonly Finished[],
): Promise<void> {
  const ledger = new Ledger()
  for (const [index, { result, warnings, file }] of finished.entries()) {
    const split = splits[index]!
    ledger.enter(split, result)
    for (const warning of warnings)
      show({ ...warning, line: ledger.lineOf(warning.line) }, split.file)
    for (const error of ledger.rejects(result, file)) {
      rejects.add(error)
      await rejects.flush()
    }
  }
}
