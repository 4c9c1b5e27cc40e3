import type { Step } from '@keyfold/core'
import { inStep, linksOf, readList, readText, stepOf } from '@keyfold/core/internal'
import { openJob, rowsOf } from '@keyfold/jobs/internal'
import { readClusterSettings, type ClusterOptions } from './cluster-options.js'
import { checkRegularFiles, runJobOnCluster } from './run-job.js'

/**
 * Runs a pipeline over files on the workers of a BullMQ queue, and yields the rows that a local run
 * would. Workers run it as far as its first stateful step; later steps run here, after the merge.
 *
 * @example
 * for await (const row of runOnCluster(['/mnt/data/hits.csv'], step, { redis, sharedDir })) save(row)
 */
export async function* runOnCluster<Out>(
  files: readonly string[],
  step: Step<never, Out>,
  options: ClusterOptions,
): AsyncGenerator<Out, void, undefined> {
  const items = [stepOf(linksOf(step))]
  const settings = inStep('runOnCluster', () => readClusterSettings(options))
  const paths = readList('files', files).map((file) => readText('files', file))
  checkRegularFiles(paths)
  const { read = {}, memory, onReject, onWarning, signal } = options
  const inputs = paths.map((source) => ({ source }))
  const job = await openJob(inputs, { items }, { read, memory, onReject, onWarning, signal })
  yield* rowsOf<Out>(job, runJobOnCluster(job, { ...options, ...settings }))
}
