import { inStep } from '@keyfold/core/internal'
import type { Job } from '@keyfold/jobs/internal'
import type { Flags } from '../command/flags.js'
import { onInterrupt } from '../command/interrupt.js'
import { say } from '../command/messages.js'
import type { Progress } from '../output/progress.js'
import { loadCluster } from './bullmq.js'

/** Submits the job to the workers of a Redis, and gives its rows. */
export async function* runOnRedis(
  job: Job,
  { redis, sharedDir, queue, splitSize }: Flags,
  onProgress: (progress: Progress) => void,
): AsyncGenerator<unknown[]> {
  const { readClusterSettings, runJobOnCluster } = await loadCluster()
  const given = { redis: redis!, sharedDir: sharedDir!, queue, splitSize }
  const controller = new AbortController()
  let shown: string | undefined

  const batches = runJobOnCluster(
    { ...job, signal: controller.signal },
    {
      ...inStep('--redis', () => readClusterSettings(given)),
      redis: given.redis,
      onProgress({ phase, done, total }) {
        const label = `${phase}: ${done} of ${total} tasks`
        // A log has no use for a bar, and gets a line when the count changes.
        if (!process.stderr.isTTY && label !== shown) say('note', label)
        shown = label
        onProgress({ label, done, total })
      },
    },
  )
  // Leaving takes the job out of Redis and the shared folder.
  const release = onInterrupt(() => {
    controller.abort()
    return batches.return()
  })
  try {
    yield* batches
    controller.signal.throwIfAborted()
  } catch (error) {
    // The signal that is on its way ends the process; there is nothing to report.
    if (controller.signal.aborted) await new Promise(() => {})
    throw error
  } finally {
    release()
  }
}
