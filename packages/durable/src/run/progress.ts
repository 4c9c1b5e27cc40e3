import { KeyfoldError, upgradeSnapshot, type RunHandle, type Snapshot } from '@keyfold/core'
import { NOTHING, Runner, type Nothing } from '@keyfold/core/adapter'
import { locate, option, words } from '@keyfold/core/internal'
import type { Commit, LogBatch, Offsets, OutputWriter } from '../protocol.js'
import { readCheckpoint, writeCheckpoint, type Counts } from './checkpoint.js'
import type { Settings } from './options.js'

/** Few enough that the rows are still young, and cheap to collect, when they have been encoded. */
const ROWS_PREPARED = 1024

/** A job's state in memory: its runner and offsets, and what it has made since the last commit. */
export class Progress<In, Out> {
  readonly runner: Runner<In, Out>
  readonly counts: Counts
  offsets: Offsets
  /** Whether there is anything to commit. */
  hasChanged = false
  /** How many rows and rejects wait for the next commit. */
  waiting = 0
  private rows: Out[] = []
  private rejects: object[] = []
  private handle!: RunHandle
  /** The batch in hand, and the record of it. */
  private batch: LogBatch<In> | undefined
  private index = 0

  constructor(
    private readonly settings: Settings<In, Out>,
    private readonly writer: OutputWriter<Out>,
  ) {
    const stored = writer.checkpoint
    const checkpoint = stored === undefined ? undefined : readCheckpoint(stored, settings.name)
    this.offsets = checkpoint?.offsets ?? {}
    this.counts = checkpoint?.counts ?? { read: 0, written: 0, rejected: 0 }
    this.runner = this.resume(checkpoint?.snapshot)
    this.collect(this.runner.pull())
  }

  /** The time through which all windows have closed, if there are any. */
  get watermark(): Date | undefined {
    const least = Math.min(...this.runner.stages.map((stage) => stage.watermark?.() ?? Infinity))
    return Number.isFinite(least) ? new Date(least) : undefined
  }

  /** Runs a batch through the step, and tells whether it had anything new. */
  take(batch: LogBatch<In>): boolean {
    const { runner } = this
    const { records, offsets } = batch
    this.batch = batch
    for (this.index = 0; this.index < records.length && !runner.isEnding; this.index++) {
      const record = records[this.index]!
      if (record instanceof Error) this.reject(asReject(record))
      else this.collect(runner.push(record))
    }
    this.batch = undefined
    this.counts.read += this.index
    const hasMoved = Object.entries(offsets).some(([name, offset]) => offset !== this.offsets[name])
    if (records.length > 0 && !hasMoved) {
      throw new KeyfoldError('bad-state', 'the log gave records, but no new offset for them')
    }
    this.offsets = { ...this.offsets, ...offsets }
    this.hasChanged ||= hasMoved
    return hasMoved
  }

  /** Closes the windows that are due by the clock. */
  tick(): void {
    if ((this.runner.deadline ?? Infinity) > Date.now()) return
    this.collect(this.runner.tick())
    this.hasChanged = true
  }

  /** Hands over all that has been made since the last call. */
  nextCommit(): Commit<Out> {
    this.prepareRows()
    const { rows, rejects, offsets, counts } = this
    this.waiting = 0
    this.rows = []
    this.rejects = []
    this.hasChanged = false
    const snapshot = this.handle.snapshot()
    const checkpoint = writeCheckpoint({ name: this.settings.name, offsets, counts, snapshot })
    return { rows, rejects, checkpoint }
  }

  private resume(snapshot: Snapshot | undefined): Runner<In, Out> {
    const { step, upgrade, onWarning } = this.settings
    try {
      return this.start(snapshot)
    } catch (error) {
      if (!(error instanceof KeyfoldError) || error.code !== 'bad-snapshot') throw error
      // This throws if no upgrade would help, so that none is recommended in vain.
      const upgraded = upgradeSnapshot(snapshot!, step)
      if (upgrade !== true) {
        const reason = words`the pipeline has changed: ${upgraded.changes.join('; ')}; give ${option('upgrade', true)} to carry the state over`
        throw new KeyfoldError('bad-snapshot', words`cannot resume: ${reason}`)
      }
      for (const change of upgraded.changes) onWarning(`upgraded: ${change}`)
      this.hasChanged = true
      return this.start(upgraded.snapshot)
    }
  }

  private start(resume: Snapshot | undefined): Runner<In, Out> {
    return new Runner(this.settings.step, {
      resume,
      onStart: (handle) => (this.handle = handle),
      onReject: (error) => this.reject(error),
      onWarning: this.settings.onWarning,
    })
  }

  private collect(first: Out | Nothing): void {
    for (let row = first; row !== NOTHING; row = this.runner.pull()) {
      this.rows.push(row)
      this.counts.written++
      if (++this.waiting % ROWS_PREPARED === 0) this.prepareRows()
    }
  }

  private prepareRows(): void {
    if (this.rows.length > 0) this.writer.prepare?.(this.rows.splice(0))
  }

  private reject(error: KeyfoldError): void {
    const { output, onReject } = this.settings
    const place = this.batch?.placeOf?.(this.index) ?? {}
    const placed = locate(error, detailsOfPlace(place))
    if (onReject === undefined && output.keepsRejects !== true) throw placed
    onReject?.(placed, error.record)
    this.counts.rejected++
    if (output.keepsRejects !== true) return
    const { step, path, code, reason, record } = error
    const content = step === undefined ? { text: record } : { record }
    this.waiting++
    this.rejects.push({ ...place, step, path, code, reason, ...content })
  }
}

function asReject(error: Error): KeyfoldError {
  if (error instanceof KeyfoldError) return error
  return new KeyfoldError('malformed', error.message, { cause: error })
}

/** An error's place is a file and a line. Any other is spelt out where the file would stand. */
function detailsOfPlace(place: Record<string, string | number>): { file?: string; line?: number } {
  const { file, line } = place
  if (typeof file === 'string' && typeof line === 'number') return { file, line }
  const words = Object.entries(place).map((pair) => pair.join(' '))
  return words.length === 0 ? {} : { file: words.join(', ') }
}
