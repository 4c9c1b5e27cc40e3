import { KeyfoldError } from '@keyfold/core'
import { detailsOf, isReject, readDuration } from '@keyfold/core/internal'
import { runDurably, type CommitStats } from '@keyfold/durable'
import { say, warn } from '../command/messages.js'
import { loadStep } from '../pipeline/load.js'
import { limitGarbage } from '../run/heap.js'
import { endsOf } from './ends.js'
import type { FollowFlags } from './flags.js'
import { describeStats } from './stats.js'

const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const

/** `--stats` shows a commit at most this often. */
const STATS_INTERVAL = 1000

/** Runs until it is idle or is told to stop. A second signal ends it at once, which is safe too. */
export async function follow(pipeline: string, files: string[], flags: FollowFlags): Promise<void> {
  const untilIdle = durationOf('--until-idle', flags.untilIdle)
  const commitInterval = durationOf('--commit-interval', flags.commitInterval)
  const { step, sources } = await loadStep(pipeline)
  const { log, output } = endsOf(files, sources, flags)
  // Each commit leaves a copy of the state behind, and a service should not grow by those.
  limitGarbage(0)

  const stopping = new AbortController()
  const stop = (): void => {
    for (const signal of SIGNALS) process.off(signal, stop)
    stopping.abort()
  }
  for (const signal of SIGNALS) process.on(signal, stop)

  let shown = { line: '', at: -Infinity }
  function show(stats: CommitStats, interval: number): void {
    const line = describeStats(stats, files.length > 0 ? 'bytes' : 'entries')
    if (flags.stats !== true || line === shown.line || Date.now() - shown.at < interval) return
    shown = { line, at: Date.now() }
    say('note', line)
  }

  try {
    const last = await runDurably({
      name: flags.name ?? 'follow',
      log,
      step,
      output,
      upgrade: flags.upgrade,
      untilIdle,
      commitInterval,
      signal: stopping.signal,
      onCommit: (stats) => show(stats, STATS_INTERVAL),
      onWarning: warn,
    })

    show(last, 0)
    const rejects = flags.rejects ?? flags.rejectsStream
    if (last.rejected > 0 && rejects !== undefined) {
      warn(`${last.rejected} rejected since the job began, written to ${rejects}`)
    }
  } catch (error) {
    throw error instanceof KeyfoldError ? withOwnFlags(error, flags) : error
  } finally {
    stop()
  }
}

function durationOf(flag: string, text: string | undefined): number | undefined {
  if (text === undefined) return undefined
  return readDuration(flag, /^\d+$/.test(text) ? Number(text) : text, 0)
}

/** The advice in an error has to name the flags of this command. */
function withOwnFlags(error: KeyfoldError, { toStream }: FollowFlags): KeyfoldError {
  if (toStream === undefined || !isReject(error)) return error
  const reason = [error.wording, ' [--rejects-stream NAME collects these, and goes on]']
  return new KeyfoldError(error.code, reason, { ...detailsOf(error), record: undefined })
}
