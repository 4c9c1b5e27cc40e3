import type { KeyfoldError } from '@keyfold/core'
import {
  readCount,
  readDuration,
  readOptions,
  readSize,
  readText,
  type Duration,
  type Size,
} from '@keyfold/core/internal'
import type { FileOptions } from '@keyfold/formats'
import type { RedisAddress } from './connection.js'
import { readQueue } from './queue.js'

export interface ClusterProgress {
  readonly phase: 'map' | 'reduce'
  readonly done: number
  readonly total: number
}

export interface ClusterOptions {
  readonly redis: RedisAddress
  /** A folder that every machine mounts at this same path, as it does the input files. */
  readonly sharedDir: string
  /** The BullMQ queue's name. Default `keyfold`. */
  readonly queue?: string
  /** How to read the files. */
  readonly read?: FileOptions
  /** How much of a file one map task takes. Default: a 32nd of the input, from 1 to 128 MB. */
  readonly splitSize?: Size
  /** How many reduce tasks there are. Default: one for every four splits, at most 256. */
  readonly partitions?: number
  /** The job fails if no worker is connected for this long. Default `'10s'`. */
  readonly workerTimeout?: Duration
  /** For the steps that run here, after the merge: see `spillToDisk`. */
  readonly memory?: Size
  /** Receives bad lines and rejected records. Without it, the first one fails the job. */
  readonly onReject?: (error: KeyfoldError, record: unknown) => void
  /** Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void
  readonly onProgress?: (progress: ClusterProgress) => void
  readonly signal?: AbortSignal
}

/** The options that need checking, with their defaults. */
export interface ClusterSettings {
  readonly sharedDir: string
  readonly queue: string
  readonly splitSize: number | undefined
  readonly partitions: number | undefined
  readonly workerTimeout: number
}

export function readClusterSettings(options: ClusterOptions): ClusterSettings {
  const {
    sharedDir,
    queue,
    splitSize,
    partitions,
    workerTimeout = '10s',
  } = readOptions(options, [
    'redis',
    'sharedDir',
    'queue',
    'read',
    'splitSize',
    'partitions',
    'workerTimeout',
    'memory',
    'onReject',
    'onWarning',
    'onProgress',
    'signal',
  ])
  return {
    sharedDir: readText('sharedDir', sharedDir),
    queue: readQueue(queue),
    splitSize: splitSize === undefined ? undefined : readSize('splitSize', splitSize),
    partitions: partitions === undefined ? undefined : readCount('partitions', partitions, 1),
    workerTimeout: readDuration('workerTimeout', workerTimeout),
  }
}
