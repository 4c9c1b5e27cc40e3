import { existsSync, realpathSync, statSync } from 'node:fs'
import { resolve } from 'node:path'
import { readSize } from '@keyfold/core/internal'
import { asFileError, readSettings, showOnce, withCommonTypes } from '@keyfold/formats/internal'
import { spillToDisk } from '@keyfold/node'
import { wrongCall } from '../command/exit.js'
import { fileOptionsOf, type Flags } from '../command/flags.js'
import { warn } from '../output/messages.js'
import { openOutput } from '../output/output.js'
import { showProgress } from '../output/progress.js'
import { Rejects } from '../output/rejects.js'
import type { Pipeline } from '../pipeline/load.js'
import { runHere } from './here.js'
import { limitGarbage } from './heap.js'
import type { Job } from './job.js'
import { countThreads, runOnThreads } from './threads.js'

/** Runs a pipeline from the files to the output: here, on threads, or on a cluster. */
export async function runJob(
  { step, hasCode, sources = [] }: Pipeline,
  given: readonly string[],
  flags: Flags,
): Promise<void> {
  const files = given.length === 0 ? ['-'] : given
  checkFlags(files, sources, flags)
  limitGarbage(readSize('--memory', flags.memory))
  const bytes = totalSize(files)
  // A rejected record is written whole, so then no field may be skipped.
  const asked = readSettings({
    ...fileOptionsOf(flags),
    onlyFor: flags.rejects === undefined ? step : undefined,
  })
  const settings =
    bytes === undefined || flags.redis !== undefined ? asked : await withCommonTypes(files, asked)
  const spill = spillToDisk({ memory: flags.memory })
  const rejects = new Rejects(flags.rejects)
  const output = await openOutput(flags)
  const job: Job = {
    step,
    files,
    bytes,
    flags,
    settings,
    spill,
    rejects,
    show: showOnce(warn),
    progress: () => undefined,
  }
  const hideProgress = showProgress(() => job.progress())
  try {
    const threads = hasCode ? 1 : countThreads(job)
    const batches =
      flags.redis !== undefined
        ? (await import('./cluster.js')).runOnRedis(job)
        : threads > 1
          ? runOnThreads(job, threads)
          : runHere(job)
    for await (const rows of batches) await output.write(rows)
    hideProgress()
    // The rejects go first: if they cannot be kept, the output must not replace its input.
    await rejects.end()
    await output.end()
  } catch (error) {
    hideProgress()
    output.abort()
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'EPIPE') await rejects.end()
    else rejects.abort()
    throw error
  }
}

function checkFlags(files: readonly string[], sources: readonly string[], flags: Flags): void {
  const { redis, sharedDir, rejects, output } = flags
  if (redis === undefined && (sharedDir ?? flags.queue ?? flags.splitSize) !== undefined) {
    throw wrongCall('--shared-dir, --queue and --split-size need --redis')
  }
  if (redis !== undefined && sharedDir === undefined)
    throw wrongCall('--redis needs --shared-dir, a folder that all machines mount')
  if (redis !== undefined && files.includes('-'))
    throw wrongCall('--redis needs files: workers cannot read standard input')
  if (
    rejects !== undefined &&
    [...files, ...sources, output ?? '-'].some((file) => realPath(file) === realPath(rejects))
  ) {
    throw wrongCall(
      '--rejects needs a file of its own, apart from the input, the output and the files of the pipeline',
    )
  }
}

function realPath(file: string): string {
  return existsSync(file) && statSync(file).isFile() ? realpathSync(file) : resolve(file)
}

/** Also finds a wrong name before any work is done. */
function totalSize(files: readonly string[]): number | undefined {
  const sizes = files.map((file) => {
    try {
      const stats = file === '-' ? undefined : statSync(file)
      return stats?.isFile() ? stats.size : NaN
    } catch (error) {
      throw asFileError(error, 'read', file)
    }
  })
  const total = sizes.reduce((sum, size) => sum + size, 0)
  return Number.isNaN(total) ? undefined : total
}
