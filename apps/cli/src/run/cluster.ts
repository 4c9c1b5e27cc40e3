import { inStep } from '@keyfold/core/internal'
import type { WriteRequest } from '@keyfold/jobs/internal'
import { wrongCall } from '../command/exit.js'
import type { Flags } from '../command/flags.js'
import { onInterrupt } from '../command/interrupt.js'
import { say } from '../command/messages.js'
import type { Progress } from '../output/progress.js'
import { loadCluster } from './bullmq.js'

/** The workers of the Redis that the flags name, if they name one. A signal aborts `stopping`. */
export async function clusterFor(
  files: readonly string[],
  { redis, sharedDir, queue, splitSize }: Flags,
  stopping: AbortController,
  onProgress: (progress: Progress) => void,
): Promise<WriteRequest['cluster']> {
  if (redis === undefined) {
    if ((sharedDir ?? queue ?? splitSize) === undefined) return undefined
    throw wrongCall('--shared-dir, --queue and --split-size need --redis')
  }
  if (sharedDir === undefined)
    throw wrongCall('--redis needs --shared-dir, a folder that all machines mount')
  if (files.includes('-'))
    throw wrongCall('--redis needs files: workers cannot read standard input')
  const { checkRegularFiles, clusterOf } = await loadCluster()
  checkRegularFiles(files)

  let shown: string | undefined
  function show({ phase, done, total }: { phase: string; done: number; total: number }): void {
    const label = `${phase}: ${done} of ${total} tasks`
    // A log has no use for a bar, and gets a line when the count changes.
    if (!process.stderr.isTTY && label !== shown) say('note', label)
    shown = label
    onProgress({ label, done, total })
  }
  const options = { redis, sharedDir, queue, splitSize, signal: stopping.signal, onProgress: show }
  const open = inStep('--redis', () => clusterOf(options))
  return (...job) => {
    const executor = open(...job)
    // Leaving takes the job out of Redis and the shared folder.
    const release = onInterrupt(() => {
      stopping.abort()
      return executor.close()
    })
    return { ...executor, close: () => executor.close().finally(release) }
  }
}
