import { bulkOf, MOST_BULK } from '@keyfold/core/internal'
import { fileOptionsOf } from '../command/flags.js'
import { onInterrupt } from '../command/interrupt.js'
import { say, warn } from '../output/messages.js'
import type { Progress } from '../output/progress.js'
import { loadCluster } from './bullmq.js'
import type { Job } from './job.js'

/** Submits the job to the workers of a Redis, and gives its rows. */
export async function* runOnRedis(job: Job): AsyncGenerator<unknown[]> {
  const { runOnCluster } = await loadCluster()
  const { flags, rejects } = job
  const controller = new AbortController()
  let progress: Progress | undefined
  job.progress = () => progress

  const rows = runOnCluster(job.files, job.step, {
    redis: flags.redis!,
    sharedDir: flags.sharedDir!,
    queue: flags.queue,
    splitSize: flags.splitSize,
    memory: flags.memory,
    read: fileOptionsOf(flags),
    signal: controller.signal,
    onReject: rejects.isCollecting ? rejects.add : undefined,
    onWarning: warn,
    onProgress({ phase, done, total }) {
      const label = `${phase}: ${done} of ${total} tasks`
      // A log has no use for a bar, and gets a line when the count changes.
      if (!process.stderr.isTTY && label !== progress?.label) say('note', label)
      progress = { label, done, total }
    },
  })
  // Leaving takes the job out of Redis and the shared folder.
  const release = onInterrupt(() => {
    controller.abort()
    return rows.return()
  })
  try {
    const batch: unknown[] = []
    let bulk = 0
    for await (const row of rows) {
      batch.push(row)
      if ((bulk += bulkOf(row)) < MOST_BULK) continue
      bulk = 0
      yield batch.splice(0)
      await rejects.flush()
    }
    controller.signal.throwIfAborted()
    yield batch
  } catch (error) {
    // The signal that is on its way ends the process; there is nothing to report.
    if (controller.signal.aborted) await new Promise(() => {})
    throw error
  } finally {
    release()
  }
}
