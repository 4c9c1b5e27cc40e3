import { existsSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { holdsOwnCode, messageOf } from '@keyfold/core/internal'
import type { Job } from '../job/job.js'
import { assignmentOf } from '../run/assignment.js'
import { Collector, cutInputs } from '../run/collect.js'
import { runHere } from '../run/here.js'
import { distributedStep } from '../split/division.js'
import { canMerge, mergeHere } from '../split/merge.js'
import type { Assignment } from '../split/orders.js'
import { threadEntry, ThreadPool } from './pool.js'

/** Starting a thread, warming it up and merging its parts cost as much as reading half of this. */
const BYTES_PER_THREAD = 64 * 1024 * 1024
const MOST_AUTOMATIC = 8
const MOST = 64

/** Runs a job on this machine: on threads where they pay, or else on this thread. */
export function runLocally(job: Job): AsyncGenerator<unknown[], void> {
  const count = countThreads(job)
  const assignment = count > 1 ? assignToThreads(job) : undefined
  return assignment === undefined ? runHere(job) : runOnThreads(job, assignment, count)
}

/**
 * Threads pay only where each piece comes to a summary: records that have to travel between threads
 * cost more than reading them did.
 */
function countThreads({ division, bytes, workers }: Job): number {
  if (bytes === undefined || !division.summarises) return 1
  if (workers !== undefined) return Math.min(workers, MOST)
  if (['group', 'regroup'].includes(division.gather.name)) return 1
  return Math.min(availableParallelism(), MOST_AUTOMATIC, Math.floor(bytes / BYTES_PER_THREAD))
}

/** If the job cannot be sent to threads, and they were asked for, it says why. */
function assignToThreads(job: Job): Assignment | undefined {
  let reason = 'steps and aggregators of your own cannot be sent to threads'
  try {
    if (!existsSync(threadEntry())) reason = 'the entry of its threads was left out of this bundle'
    else if (!job.hasDefinitions && !holdsOwnCode(distributedStep(job.division)))
      return assignmentOf(job)
  } catch (error) {
    reason = messageOf(error)
  }
  if (job.workers !== undefined) job.report.warn(`the job runs on one thread: ${reason}`)
  return undefined
}

/** Runs the first half of the pipeline on several splits at once, and merges their parts here. */
async function* runOnThreads(
  job: Job,
  assignment: Assignment,
  count: number,
): AsyncGenerator<unknown[], void> {
  const { division, spilling, bytes = 0 } = job
  // The threads start up while the files are being cut.
  const pool = new ThreadPool(count, { assignment, budget: spilling.budget / count }, job)
  try {
    const splits = await cutInputs(job, Math.ceil(bytes / count))
    const finished =
      splits.length > 1 ? await pool.run(splits.map((split, index) => ({ split, index }))) : []
    void pool.stop()
    const results = finished.map(({ result }) => result)
    if (results.length === 0 || !canMerge(division, results)) return yield* runHere(job)

    job.report.progress(bytes, bytes)
    const collector = new Collector(job)
    for (const [index, { result, file }] of finished.entries())
      await collector.enter(splits[index]!, result, file)
    const runs = finished.map(({ file, result }) => ({ file, extents: result.runs[0]! }))
    yield* collector.finish(results, (divisible) => mergeHere(divisible, runs, spilling))
  } finally {
    await pool.close()
  }
}
