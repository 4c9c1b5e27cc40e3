import { realpathSync } from 'node:fs'
import { KeyfoldError, type Definitions } from '@keyfold/core'
import { inStep, readList, readOptions, readText, type Size } from '@keyfold/core/internal'
import { asFileError } from '@keyfold/formats/internal'
import { readSpilling } from '@keyfold/node/internal'
import { UnrecoverableError, Worker, type Job } from 'bullmq'
import { connect, type Connection, type RedisAddress } from './connection.js'
import { announce } from './presence.js'
import { PROTOCOL, type Receipt, type Task, type TaskName } from './protocol.js'
import { checkQueue, readQueue } from './queue.js'
import { runTask, type WorkerSettings } from './tasks.js'

export interface WorkerOptions {
  readonly redis: RedisAddress
  /** The only folders that it reads and writes. Default: the working folder. */
  readonly allow?: readonly string[]
  /** The BullMQ queue's name. Default `keyfold`. */
  readonly queue?: string
  /** About how much memory a task may use before it spills. Default `'512mb'`. */
  readonly memory?: Size
  /** Steps and aggregators of your own, for pipelines that name them. */
  readonly definitions?: Definitions
  /** Told of failed attempts and of trouble with Redis, both of which the worker outlives. */
  readonly onWarning?: (message: string) => void
}

export interface ClusterWorker {
  /** Where it is connected: host and port, never a password. */
  readonly address: string
  /** Finishes the task in hand, and disconnects. */
  close(): Promise<void>
}

/** A dead worker's task is taken up again within about the sum of the first and last of these. */
const LOCKING = {
  lockDuration: 15_000,
  lockRenewTime: 2000,
  stalledInterval: 3000,
  maxStalledCount: 3,
}

/**
 * Starts a worker that takes one task at a time, so start one for each core.
 *
 * @example
 * const worker = await startWorker({ redis: process.env.REDIS_URL, allow: ['/mnt/data'] })
 */
export async function startWorker(options: WorkerOptions): Promise<ClusterWorker> {
  const { queue, settings } = inStep('startWorker', () => {
    const given = readOptions(options, [
      'redis',
      'allow',
      'queue',
      'memory',
      'definitions',
      'onWarning',
    ])
    const allowed = readList('allow', given.allow ?? ['.']).map((folder) =>
      realFolder(readText('allow', folder)),
    )
    const { budget } = readSpilling({ memory: options.memory ?? '512mb' })
    return {
      queue: readQueue(given.queue),
      settings: { allowed, budget, definitions: options.definitions },
    }
  })
  const connection = await connect(options.redis, { maxRetriesPerRequest: null })
  const withdraw = await register(connection, queue)
  const worker = new Worker<Task, Receipt | null, TaskName>(
    queue,
    (job) => perform(job, settings),
    { ...connection.forBullmq, ...LOCKING },
  )
  worker.on('error', (error) =>
    options.onWarning?.(connection.failure('trouble with', error).message),
  )
  worker.on('failed', (job, error) =>
    options.onWarning?.(`a ${job?.name ?? 'stalled'} task failed: ${error.message}`),
  )
  await worker.waitUntilReady()
  return {
    address: connection.place,
    async close() {
      // Without Redis, a polite close would wait for ever.
      await worker.close(connection.client.status !== 'ready')
      await withdraw()
      connection.client.disconnect()
    },
  }
}

/** Announces the worker, or disconnects and says why this Redis will not do. */
async function register(connection: Connection, queue: string): Promise<() => Promise<void>> {
  try {
    await checkQueue(connection, queue)
    return await announce(connection.client, queue)
  } catch (error) {
    connection.client.disconnect()
    throw error instanceof KeyfoldError ? error : connection.failure('cannot write to', error)
  }
}

async function perform(
  { name, data }: Job<Task, unknown, TaskName>,
  settings: WorkerSettings,
): Promise<Receipt | null> {
  if (data.protocol !== PROTOCOL)
    throw new UnrecoverableError('the worker and the submitter are different releases of Keyfold')
  if (name === 'join') return null
  try {
    return await runTask(name, data, settings)
  } catch (error) {
    // Storage may come back. A refused folder or an unknown step will be the same next time.
    const isFinal = error instanceof KeyfoldError && !['storage', 'bad-file'].includes(error.code)
    throw isFinal ? new UnrecoverableError(error.message) : error
  }
}

function realFolder(folder: string): string {
  try {
    return realpathSync(folder)
  } catch (error) {
    throw asFileError(error, 'read', folder)
  }
}
