import { setImmediate, setTimeout } from 'node:timers/promises'
import { linksOf, neededPaths, toWarn } from '@keyfold/core/internal'
import type { LogReader, OutputWriter, Reading } from '../protocol.js'
import { readSettings, type CommitStats, type DurableOptions, type Settings } from './options.js'
import { CommitSchedule } from './commit-schedule.js'
import { TimedReader } from './timed-reader.js'
import { Progress } from './progress.js'

/** How long to wait before asking a silent log again. */
const POLL_INTERVAL = 25

/** A log that has been silent this long has been read to its present end, and doubts are reported. */
const CAUGHT_UP = 2000

/**
 * Runs a step over a log, and commits its rows, its snapshot and the log's offsets together. Run
 * again under the same name, after any crash, it goes on from the last commit, so each row is in the
 * output once. It resolves when it is stopped, and leaves windows open for the next run.
 *
 * @example
 * await runDurably({
 *   name: 'hits',
 *   log: fileLog('access.ndjson'),
 *   step: aggregate({ window: { time: 'at', size: '1m' }, fields: { hits: agg.count() } }),
 *   output: fileOutput({ file: 'hits.ndjson', state: 'hits.state' }),
 * })
 */
export async function runDurably<In, Out>(options: DurableOptions<In, Out>): Promise<CommitStats> {
  const settings = readSettings(options)
  const { name, log, output, signal, onWarning: warn } = settings
  const writer = await output.open(name, { signal, warn })
  let progress: Progress<In, Out> | undefined
  let reader: LogReader<In> | undefined
  try {
    progress = new Progress(settings, writer)
    warnOfWaiting(settings)
    reader = await log.open(progress.offsets, { signal, warn, needed: neededBy(settings) })
    return await follow(new TimedReader(reader), progress, writer, settings)
  } finally {
    progress?.runner.close()
    await Promise.allSettled([reader, writer].map(async (part) => await part?.close?.()))
  }
}

async function follow<In, Out>(
  reader: TimedReader<In>,
  progress: Progress<In, Out>,
  writer: OutputWriter<Out>,
  settings: Settings<In, Out>,
): Promise<CommitStats> {
  const { runner, counts } = progress
  const { pauses } = runner
  const schedule = new CommitSchedule(settings.commitRecords, settings.commitInterval)
  let lag: number | undefined
  let stats = statsOf(writer.checkpoint ?? '', 0)

  function statsOf(checkpoint: string, duration: number): CommitStats {
    const { watermark } = progress
    return { ...counts, lag, watermark, stateSize: Buffer.byteLength(checkpoint), duration }
  }

  async function commit(): Promise<void> {
    pauses.start()
    const start = performance.now()
    const next = progress.nextCommit()
    await writer.commit(next)
    stats = statsOf(next.checkpoint, performance.now() - start)
    schedule.noteCommit(stats.stateSize, stats.duration)
    settings.onCommit?.(stats)
    pauses.stop()
  }

  // Time spent on commits, or without an answer from the log, is no silence of the log.
  const listened = (): number => Date.now() - pauses.total
  let heardAt = listened()
  let isCaughtUp = false
  while (!settings.signal.aborted && !runner.isEnding) {
    const askedAt = Date.now()
    const batch = await reader.read()
    if (batch === undefined) pauses.total += Date.now() - askedAt
    const isSilent = batch !== undefined && !progress.take(batch)
    if (batch !== undefined && !isSilent) heardAt = listened()
    lag = batch?.lag ?? lag
    const isIdle = isSilent && listened() - heardAt >= settings.untilIdle
    progress.tick()
    if (isIdle) break
    if (isSilent && !isCaughtUp && listened() - heardAt >= CAUGHT_UP) runner.report('so far')
    isCaughtUp = isSilent && listened() - heardAt >= CAUGHT_UP
    if (progress.hasChanged && schedule.isDue(counts.read - stats.read, progress.waiting))
      await commit()
    await (isSilent ? setTimeout(POLL_INTERVAL) : setImmediate())
  }
  if (progress.hasChanged) await commit()
  runner.report('so far')
  return { ...stats, lag }
}

function warnOfWaiting<In, Out>({ step, onWarning }: Settings<In, Out>): void {
  const link = linksOf(step).find(
    ({ emits }) => emits === 'at the end' || emits === 'partly at the end',
  )
  if (link === undefined) return
  const {
    name,
    withoutEnd = 'emits only at the end of input, and a log has no end; use a window',
  } = link
  toWarn(onWarning)({ code: 'no-end', text: `${name} ${withoutEnd}` })
}

/**
 * A log may leave out the fields that the step never reads, unless records are stored: as rejects,
 * or in state, where an upgraded pipeline may come to read more of them.
 */
function neededBy<In, Out>({ step, output, onReject }: Settings<In, Out>): Reading['needed'] {
  const holdsRecords = linksOf(step).some(
    ({ passesRecord, isStateless, keepsOnlyKeys }) =>
      passesRecord && !isStateless && !keepsOnlyKeys,
  )
  const keepsRejects = onReject !== undefined || output.keepsRejects === true
  return holdsRecords || keepsRejects ? undefined : neededPaths(step)
}
