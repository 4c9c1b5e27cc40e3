import { readSize } from '@keyfold/core/internal'
import { writeJob, type WriteRequest } from '@keyfold/jobs/internal'
import { wrongCall } from '../command/exit.js'
import { fileOptionsOf, type Flags } from '../command/flags.js'
import { onInterrupt } from '../command/interrupt.js'
import { printable, say, styled, warn } from '../command/messages.js'
import { spellFor } from '../command/spell-flags.js'
import { onTerminal } from '../output/on-terminal.js'
import { bytesProgress, showProgress, type Progress } from '../output/progress.js'
import { writeOptionsOf } from '../output/write-options.js'
import type { Pipeline } from '../pipeline/load.js'
import { clusterFor } from './cluster.js'
import { limitGarbage } from './heap.js'
import { idleFlagWarnings } from './idle-flags.js'

type Work = Pick<WriteRequest, 'join' | 'partition'> & { readonly pipeline: Pipeline }

/** Turns the flags into a job, and shows its messages and its progress. */
export async function runJob(work: Work, given: readonly string[], flags: Flags): Promise<void> {
  const files = given.length === 0 ? ['-'] : given
  const target = flags.output === '-' && work.partition === undefined ? undefined : flags.output
  const stopping = new AbortController()
  let progress: Progress | undefined
  const cluster = await clusterFor(files, flags, stopping, (latest) => (progress = latest))
  limitGarbage(readSize('--memory', flags.memory))
  const options = await writeOptionsOf(flags, target)
  const isTable = options.format === 'table'
  if (isTable && work.partition !== undefined)
    throw wrongCall('partition writes files of records, not tables')
  if (files.includes('-') && process.stdin.isTTY)
    say('note', 'reading standard input; Ctrl-D ends it')

  const { workers, memory, rejects, stats: isCounting } = flags
  const request = { ...work, files, pipelineFile: work.pipeline.file, read: fileOptionsOf(flags) }
  const hideProgress = showProgress(() => progress)
  try {
    const stats = await writeJob(
      { ...request, target, options, rejects, workers, memory, isCounting, cluster },
      {
        onWarning: warn,
        spell: spellFor,
        onInterrupt,
        onTerminal(sink, name) {
          if (options.format === 'parquet' && name === target)
            throw wrongCall('Parquet is not text, so it is not written to a terminal; give -o FILE')
          // A table makes its cells printable itself, before it measures them.
          return onTerminal(sink, isTable && name === undefined ? String : printable)
        },
        openWriter: isTable ? await tableWriterFor(target, flags) : undefined,
        onProgress({ bytesRead, totalBytes }) {
          if (totalBytes !== undefined || bytesRead >= 1e6)
            progress = bytesProgress(bytesRead, totalBytes)
        },
        onPlan({ inputs, lookupFiles }) {
          const formats = inputs.map(({ split }) => split.plan.format)
          for (const text of idleFlagWarnings(flags, formats, lookupFiles.length > 0)) warn(text)
        },
        onExecuted: hideProgress,
        onWritten(what, count) {
          if (what === 'files') say('note', `${count} ${count === 1 ? 'file' : 'files'} written`)
          else say(count === 0 ? 'note' : 'warning', `${count} rejected, written to ${rejects}`)
        },
      },
    )
    if (isCounting) (await import('../output/stats.js')).printStats(stats)
  } catch (error) {
    hideProgress()
    // The signal that is on its way ends the process; there is nothing to report.
    if (stopping.signal.aborted) await new Promise(() => {})
    throw error
  }
}

async function tableWriterFor(
  target: string | undefined,
  { bars }: Flags,
): Promise<Parameters<typeof writeJob>[1]['openWriter']> {
  const { TableWriter } = await import('../output/table/table-writer.js')
  const screen =
    target === undefined && process.stdout.isTTY
      ? {
          width: process.stdout.columns || 80,
          emphasize: (text: string) => styled(process.stdout, 1, text),
        }
      : { width: undefined, emphasize: String }
  return (sink) => new TableWriter(sink, screen, bars)
}
