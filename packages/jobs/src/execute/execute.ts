import { closeInputs } from '../plan/plan-job.js'
import type { JobRequest } from '../plan/request.js'
import type { Listeners } from '../report/report.js'
import { runHere } from './here.js'
import { openJob, type Cluster, type Job } from './job.js'

/** A job's rows, in batches, from the executor that its plan names. */
export async function execute(job: Job): Promise<AsyncGenerator<unknown[], void>> {
  const { execution, bytes = 0 } = job.plan
  if (execution.kind !== 'cluster' && execution.kind !== 'summarising') return runHere(job)
  // Most jobs run here, and start sooner for not loading the rest.
  const { runDivided } = await import('./divided.js')
  if (execution.kind === 'cluster')
    return runDivided(job, () => job.cluster!(execution.work, bytes))
  const { threadExecutor } = await import('./thread-executor.js')
  return runDivided(job, () => threadExecutor(job, execution))
}

/** Plans and runs a job, and gives its rows one by one. */
export async function* jobRows<Row>(
  request: JobRequest,
  listeners: Listeners,
  cluster?: Cluster,
): AsyncGenerator<Row, void, undefined> {
  const job = await openJob(request, listeners, cluster)
  try {
    for await (const rows of await execute(job)) {
      for (const row of rows) {
        job.signal?.throwIfAborted()
        yield row as Row
      }
    }
  } finally {
    closeInputs(job.plan.inputs)
  }
}
