import { existsSync } from 'node:fs'
import { availableParallelism } from 'node:os'
import { holdsOwnCode, messageOf } from '@keyfold/core/internal'
import type { Job } from '../job/job.js'
import { assignmentOf } from '../run/assignment.js'
import { distributedStep } from '../split/division.js'
import type { Assignment } from '../split/orders.js'
import { threadEntry } from './thread.js'

/**
 * Each thread has to start, and to compile the hot code again. With less input than this, that costs
 * more than the thread saves. Passing rows through has more hot code than summarising.
 */
const BYTES_PER_THREAD = { summarising: 64 * 1024 * 1024, passing: 128 * 1024 * 1024 }
const MOST_AUTOMATIC = 8
const MOST = 64

/** How many threads a job gets, and what they are told. */
export interface Staff {
  readonly count: number
  readonly assignment: Assignment
}

/** The threads for a job, unless it is to run on this one. If they were asked for and cannot be had, it says why. */
export function staffOf(job: Job): Staff | undefined {
  const { bytes, workers } = job
  if (bytes === undefined) return undefined
  const worthwhile = Math.min(
    availableParallelism(),
    MOST_AUTOMATIC,
    Math.floor(bytes / BYTES_PER_THREAD[job.division.summarises ? 'summarising' : 'passing']),
  )
  const count = Math.min(workers ?? worthwhile, MOST)
  if (count < 2) return undefined

  let reason = 'steps and aggregators of your own cannot be sent to threads'
  try {
    if (!existsSync(threadEntry())) reason = 'the entry of its threads was left out of this bundle'
    else if (!job.hasDefinitions && !holdsOwnCode(distributedStep(job.division))) {
      return { count, assignment: assignmentOf(job) }
    }
  } catch (error) {
    reason = messageOf(error)
  }
  if (workers !== undefined) job.report.warn(`the job runs on one thread: ${reason}`)
  return undefined
}
