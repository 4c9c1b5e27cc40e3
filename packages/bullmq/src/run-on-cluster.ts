import type { Step } from '@keyfold/core'
import { inStep, linksOf, readList, readText, stepOf } from '@keyfold/core/internal'
import { jobRows } from '@keyfold/jobs/internal'
import { checkRegularFiles, clusterOf } from './cluster-executor.js'
import type { ClusterOptions } from './cluster-options.js'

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
  const cluster = inStep('runOnCluster', () => clusterOf(options))
  const paths = readList('files', files).map((file) => readText('files', file))
  checkRegularFiles(paths)
  const { read = {}, memory, onReject, onWarning, signal } = options
  const inputs = paths.map((source) => ({ source }))
  yield* jobRows<Out>(
    { inputs, pipeline: { items }, read, memory, signal },
    { onReject, onWarning },
    cluster,
  )
}
