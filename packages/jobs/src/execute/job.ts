import { Observer } from '../report/observer.js'
import { Report, type Listeners } from '../report/report.js'
import { planJob } from '../plan/plan-job.js'
import type { Plan, WorkerPlan } from '../plan/plan.js'
import type { JobRequest } from '../plan/request.js'
import type { Executor } from './executor.js'

/** Makes the executor of a job that runs on other machines. */
export type Cluster = (work: WorkerPlan, bytes: number) => Executor

/** A plan that is being carried out. */
export interface Job {
  readonly plan: Plan
  readonly report: Report
  readonly observer: Observer
  readonly cluster: Cluster | undefined
  readonly signal: AbortSignal | undefined
}

/** Plans a job. No record is read yet. Its inputs have to be closed, however it ends. */
export async function openJob(
  request: JobRequest,
  listeners: Listeners,
  cluster?: Cluster,
): Promise<Job> {
  const report = new Report(listeners)
  const { warn, keepsGoing } = report
  const plan = await planJob(request, { warn, keepsGoing, hasCluster: cluster !== undefined })
  const observer = new Observer(plan.links, plan.splits, warn)
  return { plan, report, observer, cluster, signal: request.signal }
}
