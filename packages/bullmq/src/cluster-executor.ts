import { realpathSync, statSync } from 'node:fs'
import { KeyfoldError } from '@keyfold/core'
import { badOption } from '@keyfold/core/internal'
import { asFileError } from '@keyfold/formats/internal'
import type {
  Executor,
  JobSplit,
  MapResult,
  ReduceResult,
  WorkerPlan,
} from '@keyfold/jobs/internal'
import { readClusterSettings, type ClusterOptions } from './cluster-options.js'
import { connect } from './connection.js'
import { JobFolder } from './job-folder.js'
import { MAPPED_FILE, PLAN_FILE, type ClusterPlan, type Receipt } from './protocol.js'
import { Scheduler } from './scheduler.js'

const MEGABYTE = 1024 * 1024

/** Checks the options, and gives the maker of an executor that hands splits to a queue's workers. */
export function clusterOf(options: ClusterOptions): (work: WorkerPlan, bytes: number) => Executor {
  const {
    sharedDir,
    queue,
    splitSize,
    partitions: asked,
    workerTimeout,
  } = readClusterSettings(options)
  const { redis, signal, onProgress } = options
  return (work, bytes) => {
    let scheduler: Scheduler | undefined
    let folder: JobFolder | undefined
    let partitions = 0
    let running: Promise<Receipt[]> = Promise.resolve([])

    function run(phase: 'map' | 'reduce', total: number): Promise<Receipt[]> {
      const onDone = (done: number): void => onProgress?.({ phase, done, total })
      running = scheduler!.run(phase, folder!.path, total, { workerTimeout, signal, onDone })
      return running
    }

    return {
      splitSize: splitSize ?? Math.min(128 * MEGABYTE, Math.max(MEGABYTE, Math.ceil(bytes / 32))),
      async map(splits) {
        partitions = asked ?? Math.min(256, Math.ceil(splits.length / 4))
        const plan: ClusterPlan = { work, splits: splits.map(withRealPath), partitions }
        scheduler = new Scheduler(
          await connect(redis, { commandTimeout: 10_000, maxRetriesPerRequest: 10 }),
          queue,
        )
        folder = JobFolder.create(sharedDir)
        folder.write(PLAN_FILE, plan)
        return (await run('map', splits.length)).map((receipt) =>
          folder!.collect<MapResult>(receipt),
        )
      },
      async reduce() {
        folder!.write(MAPPED_FILE, await running)
        return (await run('reduce', partitions)).map((receipt) =>
          folder!.collect<ReduceResult>(receipt),
        )
      },
      scratch: () => folder!.scratch(),
      async close() {
        // A phase that has been aborted is still taking its tasks out of Redis.
        await running.catch(() => {})
        folder?.remove()
        await scheduler?.close()
      },
    }
  }
}

/** Refuses what is no file on disk, before a pipe is waited for. */
export function checkRegularFiles(files: readonly string[]): void {
  if (files.length === 0)
    throw badOption('files', 'needs at least one: workers cannot read a stream')
  for (const file of files) {
    try {
      if (!statSync(file).isFile())
        throw badOption('files', `must be regular files, and ${file} is none`)
    } catch (error) {
      throw asFileError(error, 'read', file)
    }
  }
}

function withRealPath(split: JobSplit): JobSplit {
  // An empty file was planned as a stream, and has no path.
  const { name, path = name! } = split
  if (path === name) return { ...split, path: realpathSync(path) }
  throw new KeyfoldError('bad-file', 'workers cannot read it while it is gzipped', { file: name })
}
