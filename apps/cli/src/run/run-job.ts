import { KeyfoldError } from '@keyfold/core'
import { readSize } from '@keyfold/core/internal'
import { openJob, writeJob, type Job, type JobInput } from '@keyfold/jobs/internal'
import { wrongCall } from '../command/exit.js'
import { fileOptionsOf, type Flags } from '../command/flags.js'
import { say, warn } from '../command/messages.js'
import { openOutput, type Output } from '../output/output.js'
import { bytesProgress, showProgress, type Progress } from '../output/progress.js'
import { Rejects } from '../output/rejects.js'
import { checkFiles, replacedInput } from '../output/same-files.js'
import type { JoinedColumns } from '../pipeline/flat-join.js'
import type { Pipeline } from '../pipeline/load.js'
import { loadCluster } from './bullmq.js'
import { limitGarbage } from './heap.js'
import { idleFlagWarnings } from './idle-flags.js'
import { originOf } from './origin.js'

/** A file's name, or `-` for standard input, and perhaps its side of a join. */
type Named = string | { readonly file: string; readonly side: JobInput['side'] }

/** Turns the flags into a job, and takes its rows, rejects and messages where they belong. */
export async function runJob(
  pipeline: Pipeline,
  given: readonly Named[],
  flags: Flags,
  joinedColumns?: JoinedColumns,
): Promise<void> {
  const inputs = (given.length === 0 ? ['-'] : given).map((input) =>
    typeof input === 'string' ? { file: input, side: undefined } : input,
  )
  const files = inputs.map(({ file }) => file)
  await checkClusterFlags(files, flags)
  checkFiles(files, pipeline.file === undefined ? [] : [pipeline.file], flags)
  limitGarbage(readSize('--memory', flags.memory))
  if (files.includes('-') && process.stdin.isTTY)
    say('note', 'reading standard input; Ctrl-D ends it')

  const rejects = new Rejects(flags.rejects)
  let progress: Progress | undefined
  const hideProgress = showProgress(() => progress)
  let job: Job | undefined
  let output: Output | undefined
  try {
    job = await openJob(inputs.map(toJobInput), pipeline, {
      read: fileOptionsOf(flags),
      workers: flags.workers,
      memory: flags.memory,
      isCounting: flags.stats,
      onReject: rejects.isCollecting ? rejects.add : undefined,
      drain: () => rejects.flush(),
      onWarning: warn,
      onProgress({ bytesRead, totalBytes }) {
        if (totalBytes !== undefined || bytesRead >= 1e6)
          progress = bytesProgress(bytesRead, totalBytes)
      },
    })
    checkFiles(files, job.tables, flags)
    const formats = job.inputs.map(({ split }) => split.plan.format)
    for (const text of idleFlagWarnings(flags, formats, job.tables.length > 0)) warn(text)
    const replaced = job.inputs[files.indexOf(replacedInput(files, flags) ?? '')]?.split
    output = await openOutput(flags, originOf(job, replaced, joinedColumns))
    const cluster = flags.redis === undefined ? undefined : await import('./cluster.js')
    await writeJob(
      job,
      output,
      cluster && ((each) => cluster.runOnRedis(each, flags, (latest) => (progress = latest))),
    )
    hideProgress()
    if (replaced !== undefined) checkMayReplace(job, flags.output)
    // The rejects go first: if they cannot be kept, the output must not replace its input.
    await rejects.end()
    await output.end()
    if (flags.stats) (await import('../output/stats.js')).printStats(job.report.statsOf(job.links))
  } catch (error) {
    hideProgress()
    output?.abort()
    if ((error as NodeJS.ErrnoException | undefined)?.code === 'EPIPE') await rejects.end()
    else rejects.abort()
    throw error
  } finally {
    job?.close()
  }
}

function toJobInput({ file, side }: Exclude<Named, string>): JobInput {
  return file === '-'
    ? { source: process.stdin, name: 'standard input', side }
    : { source: file, side }
}

async function checkClusterFlags(files: readonly string[], flags: Flags): Promise<void> {
  const { redis, sharedDir, queue, splitSize } = flags
  if (redis === undefined) {
    if ((sharedDir ?? queue ?? splitSize) === undefined) return
    throw wrongCall('--shared-dir, --queue and --split-size need --redis')
  }
  if (sharedDir === undefined)
    throw wrongCall('--redis needs --shared-dir, a folder that all machines mount')
  if (files.includes('-'))
    throw wrongCall('--redis needs files: workers cannot read standard input')
  const { checkRegularFiles } = await loadCluster()
  checkRegularFiles(files)
}

/** A path that matched nothing is most likely misspelt, and must not cost the input its rows or fields. */
function checkMayReplace({ report, links }: Job, file: string | undefined): void {
  const keptAll = report.written === report.read && links.every(({ passesRecord }) => passesRecord)
  if (report.unmatched.length === 0 || keptAll) return
  const reason =
    'it is also the input, and was left as it is because a path matched nothing; mend the path, or write to another file'
  throw new KeyfoldError('bad-file', reason, { file })
}
