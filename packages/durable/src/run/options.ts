import type { KeyfoldError, Step } from '@keyfold/core'
import {
  expected,
  inStep,
  isObject,
  linksOf,
  readCount,
  readDuration,
  readFlag,
  readFunction,
  readOptions,
  readText,
  type Duration,
} from '@keyfold/core/internal'
import type { Log, Output } from '../protocol.js'

export interface DurableOptions<In, Out> {
  /** Names the job, and so its state. One runner at a time may have it. */
  readonly name: string
  readonly log: Log<In>
  readonly step: Step<In, Out>
  readonly output: Output<Out>
  /** Carries the state over if the pipeline has changed, as `upgradeSnapshot` does. */
  readonly upgrade?: boolean
  /** Commits once this many records have been read. Default 100,000. */
  readonly commitRecords?: number
  /** Commits this often while there is anything to commit. Default `'1s'`. */
  readonly commitInterval?: Duration
  /** Stops after the log has had nothing new for this long. */
  readonly untilIdle?: Duration
  /** Stops the run. It commits, leaves windows open, and resolves. */
  readonly signal?: AbortSignal
  readonly onCommit?: (stats: CommitStats) => void
  /** Receives each bad record, and the run goes on. After a crash it may receive one again. */
  readonly onReject?: (error: KeyfoldError, record: unknown) => void
  /** Told of lost entries, lost connections and upgrades. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void
}

/** Where a job stands at a commit. The counts run from its very first start. */
export interface CommitStats {
  readonly read: number
  readonly written: number
  readonly rejected: number
  /** How much of the log is unread: bytes of files, entries of streams. */
  readonly lag: number | undefined
  /** The time through which windows have closed. */
  readonly watermark: Date | undefined
  /** The size of the stored state, in bytes. */
  readonly stateSize: number
  /** How long the commit took, in milliseconds. */
  readonly duration: number
}

/** The options, checked and with their defaults. Durations are milliseconds. */
export interface Settings<In, Out> extends DurableOptions<In, Out> {
  readonly commitRecords: number
  readonly commitInterval: number
  readonly untilIdle: number
  readonly signal: AbortSignal
  readonly onWarning: (message: string) => void
}

const CALLBACKS = ['onCommit', 'onReject', 'onWarning'] as const
const NAMES = [
  'name',
  'log',
  'step',
  'output',
  'upgrade',
  'commitRecords',
  'commitInterval',
  'untilIdle',
  'signal',
  ...CALLBACKS,
] as const

export function readSettings<In, Out>(options: DurableOptions<In, Out>): Settings<In, Out> {
  return inStep('runDurably', () => {
    const given = readOptions(options, NAMES)
    const { untilIdle, signal = new AbortController().signal } = given
    readText('name', given.name)
    linksOf(given.step)
    checkOpens('log', 'a log, such as fileLog(files)', given.log)
    checkOpens('output', 'an output, such as fileOutput({ file, state })', given.output)
    readFlag('upgrade', given.upgrade)
    for (const name of CALLBACKS) if (given[name] !== undefined) readFunction(name, given[name])
    if (!(signal instanceof AbortSignal)) throw expected('signal', 'an AbortSignal', signal)
    return {
      ...options,
      commitRecords: readCount('commitRecords', given.commitRecords ?? 100_000, 1),
      commitInterval: readDuration('commitInterval', given.commitInterval ?? '1s', 0),
      untilIdle: untilIdle === undefined ? Infinity : readDuration('untilIdle', untilIdle, 0),
      signal,
      onWarning: options.onWarning ?? ((message) => process.emitWarning(message, 'KeyfoldWarning')),
    }
  })
}

function checkOpens(option: string, wanted: string, value: unknown): void {
  const canOpen = isObject(value) && 'open' in value && typeof value.open === 'function'
  if (!canOpen) throw expected(option, wanted, value)
}
