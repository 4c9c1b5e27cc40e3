import { say, warn } from '../command/messages.js'
import { loadCluster } from './bullmq.js'

export interface WorkerFlags {
  readonly redis: string
  readonly allow?: string[]
  readonly queue?: string
  readonly memory: string
}

/** Works until a signal comes. The first lets the task in hand finish; a second ends it at once. */
export async function runWorker(flags: WorkerFlags): Promise<void> {
  const { startWorker } = await loadCluster()
  const worker = await startWorker({ ...flags, onWarning: warn })
  const stop = (): void => {
    process.off('SIGINT', stop).off('SIGTERM', stop)
    say('note', 'stopping')
    void worker.close()
  }
  process.on('SIGINT', stop).on('SIGTERM', stop)
  say(
    'note',
    `worker ready at ${worker.address}, allowed in ${(flags.allow ?? [process.cwd()]).join(', ')}`,
  )
}
