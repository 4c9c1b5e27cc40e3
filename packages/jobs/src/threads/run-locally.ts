import type { Job } from '../job/job.js'
import { runHere } from '../run/here.js'
import { staffOf } from './staffing.js'
import { summariseOnThreads } from './summarise.js'

/**
 * A job's rows, made on this machine. Threads pay only where each split comes to a summary: records
 * that have to travel between threads cost more than reading them did.
 */
export function runLocally(job: Job): AsyncGenerator<unknown[], void> {
  const { summarises, gather } = job.division
  const isListing = ['group', 'regroup'].includes(gather.name)
  const staff = summarises && (!isListing || job.workers !== undefined) ? staffOf(job) : undefined
  return staff === undefined ? runHere(job) : summariseOnThreads(job, staff)
}
