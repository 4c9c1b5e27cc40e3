import type { Origin } from '../engine/divisible.js'
import type { Held } from '../engine/held.js'
import { AS_SAVED, type RunState } from '../engine/saved-state.js'
import { NOTHING, type Context, type Nothing, type Stage } from '../engine/stage.js'
import { linksOf, type Link, type Step } from '../engine/step.js'
import { isReject, KeyfoldError, locate } from '../error/keyfold-error.js'
import { toWarn, warnOnce } from '../error/warning.js'
import { isList, isMissing } from '../kind/kinds.js'
import { seal, unseal } from '../snapshot/snapshot.js'
import type { ReportScope, WatchOptions } from '../watch/watch.js'
import { feedFrom, fusedFeed, type Feed, type Refuse } from './feed.js'
import { Pauses } from './pauses.js'
import { warnOnConsole, type RunOptions, type Wrap } from './run-options.js'
import { RunWatches, SAMPLE_GAP } from './run-watches.js'
import { SourceEnd } from './source-end.js'

/** What the adapter supplies. */
export interface Host {
  readonly now?: () => number
  /** Rows that it has pulled, and not yet given to the consumer. Snapshots include them. */
  readonly undelivered?: () => readonly unknown[]
  /** Whether the source is sure to end. If not, warnings do not wait for its end. */
  readonly isBounded?: boolean
}

/** Rows that a stage has yet to emit, and the stage they go to. */
interface Frame {
  readonly to: number
  rows: Iterator<unknown> | readonly unknown[]
  /** If `rows` is a list: the index of the next row. Indexing is cheaper than an iterator. */
  at: number
}

const DRAINED = /* @__PURE__ */ Symbol()

/** A run this long has its chain compiled. For a shorter one, that would cost more than it saves. */
const WORTH_FUSING = 64

/**
 * One run of a step: the whole protocol between the engine and an adapter.
 *
 * `push`, `tick` and `end` each return the first row they cause, and `pull` the next ones, until
 * `NOTHING`. The adapter may wait as long as it likes between two pulls, but must reach `NOTHING`
 * before it gives more input. It starts with `pull`, since a resumed run may owe rows, and calls
 * `close` however the run ends.
 */
export class Runner<In, Out> {
  /** Whether it wants no more input, after `end` or a `limit`. At `NOTHING` it is then done. */
  isEnding = false
  /** Whether any stage can have a deadline. */
  readonly isTimed: boolean
  /** An adapter whose source waits for the consumer keeps this, for timed runs. */
  readonly pauses: Pauses = new Pauses(() => this.now())
  consumed = 0
  /** One for each link. @internal */
  readonly stages: Stage[] = []

  private readonly links: readonly Link[]
  private readonly watches: RunWatches
  /** The same list as the watches have, one step nearer for each record. */
  private readonly receivers: RunWatches['receivers']
  /** A stack: the frame nearest the consumer is on top, and drains first. */
  private readonly frames: Frame[] = []
  /** The next stage to flush, and the next to tick. */
  private toFlush = 0
  private toTick = Infinity
  private stoppedAt = 0
  private readonly sourceEnd: SourceEnd
  private feedOn: Feed = feedFrom
  private fed = 0
  private untilSample: number
  private isFlushing = false
  private isInsideStage = false
  private isClosed = false
  private failure: { readonly error: unknown } | undefined

  private readonly options: RunOptions
  private readonly host: Host

  constructor(step: Step<In, Out>, options: RunOptions = {}, host: Host = {}) {
    this.links = linksOf(step)
    this.options = options
    this.host = host
    this.sourceEnd = new SourceEnd(this.links, this.stages)
    this.watches = new RunWatches(this.links, this.watchOptions())
    this.receivers = this.watches.receivers
    this.untilSample = this.watches.firstSample
    this.openStages(0)
    this.isTimed = this.stages.some((stage) => stage.deadline !== undefined)
    if (options.resume !== undefined) this.load(unseal(this.links, options.resume))
    const consumed = (): number => this.consumed
    options.onStart?.({
      get consumed() {
        return consumed()
      },
      snapshot: () => seal(this.links, this.save()),
    })
  }

  /** Whether `pull` may give a row. */
  get hasMore(): boolean {
    return this.hasWork || (this.isOver && this.watches.owesReport)
  }

  /** The clock time at which to call `tick`, if any. */
  get deadline(): number | undefined {
    if (!this.isTimed || this.isOver) return undefined
    let earliest = Infinity
    for (const stage of this.stages) earliest = Math.min(earliest, stage.deadline?.() ?? Infinity)
    return earliest === Infinity ? undefined : earliest
  }

  push(record: In): Out | Nothing {
    if (this.sourceEnd.isReached) this.reopen()
    this.consumed++
    const row = this.feed(0, record)
    return row === NOTHING && (this.frames.length > 0 || this.isEnding) ? this.pull() : row
  }

  /** Lets stages act on the passing of time. */
  tick(): Out | Nothing {
    if (!this.isOver) this.toTick = 0
    return this.pull()
  }

  end(): Out | Nothing {
    if (!this.isEnding) this.sourceEnd.isReached = true
    this.isEnding = true
    return this.pull()
  }

  pull(): Out | Nothing {
    while (this.hasWork && !this.isClosed) {
      const frame = this.frames.at(-1) ?? this.startNextStage()
      const next = this.nextOf(frame)
      if (next === DRAINED) this.frames.pop()
      else {
        const row = this.feed(frame.to, next)
        if (row !== NOTHING) return row
      }
    }
    if (this.isOver && this.watches.owesReport && !this.isClosed)
      this.watches.reportAtEnd(this.stoppedAt)
    return NOTHING
  }

  close(): void {
    if (this.isClosed) return
    this.isClosed = true
    // A snapshot may still be taken of a cancelled run, and needs the rows that were on their way.
    if (this.options.onStart === undefined && !this.isInsideStage) this.dropFrames()
    for (const stage of this.stages) stage.close?.()
  }

  /** Its state as data, to be serialized before the run goes on and changes it. @internal */
  save(): RunState {
    if (this.failure !== undefined || this.isInsideStage) {
      const when = this.failure === undefined ? "from inside a step's function" : 'of a failed run'
      throw new KeyfoldError('bad-state', `cannot take a snapshot ${when}`)
    }
    const pending = this.frames.map((frame) => {
      const rows: unknown[] = []
      for (let next; (next = this.nextOf(frame)) !== DRAINED;)
        rows.push(this.links[frame.to]?.toWhole?.(next) ?? next)
      frame.rows = rows
      frame.at = 0
      return { to: frame.to, rows }
    })
    pending.push({ to: this.stages.length, rows: [...(this.host.undelivered?.() ?? [])] })

    return {
      consumed: this.consumed,
      flushed: this.isOver ? this.toFlush : undefined,
      hasSourceEnded: this.sourceEnd.isReached,
      stages: this.stages.map((stage, position) =>
        position < this.toFlush ? this.sourceEnd.saveFlushed(position) : (stage.save?.() ?? null),
      ),
      pending: pending.filter(({ rows }) => rows.length > 0),
    }
  }

  /** Takes up what `save` gave in a run of the same step, before any input. @internal */
  load(state: RunState): void {
    const { consumed, flushed, stages, pending, migrations } = state
    this.consumed = consumed
    this.sourceEnd.load(state)
    // A `limit` of 0 has ended the run already.
    this.isEnding ||= flushed !== undefined && !this.sourceEnd.isReached
    this.toFlush = flushed ?? this.toFlush

    this.stages.forEach((stage, position) => {
      const saved = stages[position]
      if (!isMissing(saved)) stage.load?.(saved, migrations?.[position] ?? AS_SAVED)
    })
    for (const { to, rows } of pending) this.frames.push({ to, rows, at: 0 })
  }

  /** What its stages keep in memory. @internal */
  held(): Held[] {
    return this.stages.flatMap((stage) => stage.held?.() ?? [])
  }

  /** Gives the warnings that would otherwise wait for more records. @internal */
  report(scope: ReportScope): void {
    this.watches.report(scope)
  }

  private get hasWork(): boolean {
    const { length } = this.stages
    return this.frames.length > 0 || this.toTick < length || (this.isOver && this.toFlush < length)
  }

  private get isOver(): boolean {
    return this.isEnding || this.sourceEnd.isReached
  }

  private feed(from: number, record: unknown): Out | Nothing {
    this.isInsideStage = true
    // The watches that need only a sample see this one. The compiled chain never meets them, and stays fast.
    const isSample = --this.untilSample === 0
    if (isSample) this.untilSample = SAMPLE_GAP
    const row = isSample
      ? feedFrom(from, this.watches.samplers, record, this.refuse)
      : this.feedOn(from, this.receivers, record, this.refuse)
    this.isInsideStage = false
    if (++this.fed === WORTH_FUSING) this.feedOn = fusedFeed(this.links)
    return row as Out | Nothing
  }

  private readonly refuse: Refuse = (thrown, position, record) => {
    this.isInsideStage = false
    this.reject(thrown, position, { record, recordNumber: this.recordNumber() })
    return NOTHING
  }

  private startNextStage(): Frame {
    const isFlush = this.isOver
    const position = isFlush ? this.toFlush++ : this.toTick++
    const frame = { to: position + 1, rows: this.rowsOf(this.stages[position]!, isFlush), at: 0 }
    if (isFlush) {
      this.toTick = Infinity
      this.watches.reportOn(position)
    }
    this.isFlushing = isFlush
    this.frames.push(frame)
    return frame
  }

  private *rowsOf(stage: Stage, isFlush: boolean): Generator<unknown> {
    yield* (isFlush ? stage.flush?.() : stage.tick?.(this.now())) ?? []
  }

  /** The next of a stage's rows. An iterator that throws has lost the rest, so the run fails. */
  private nextOf(frame: Frame): unknown {
    const { rows } = frame
    if (isList(rows)) return frame.at < rows.length ? rows[frame.at++] : DRAINED
    this.isInsideStage = true
    try {
      const next = rows.next()
      return next.done === true ? DRAINED : next.value
    } catch (thrown) {
      throw this.fail(locate(thrown, { step: this.links[frame.to - 1]?.name }))
    } finally {
      this.isInsideStage = false
    }
  }

  private reject(thrown: unknown, position: number, origin: Origin): void {
    const link = this.links[position]!
    const whole = link.toWhole?.(origin.record) ?? origin.record
    const record = link.onReject === undefined ? whole : link.onReject(whole)
    const error = locate(thrown, { step: link.name, ...origin, record })
    const { onReject } = this.options
    if (this.failure !== undefined || onReject === undefined || !isReject(error)) {
      throw this.fail(error)
    }
    try {
      onReject(error, record)
    } catch (fromHandler) {
      throw this.fail(fromHandler)
    }
  }

  /** Returns the run's first error, which is the one to report. */
  private fail(error: unknown): unknown {
    this.failure ??= { error }
    this.close()
    return this.failure.error
  }

  private openStages(from: number): void {
    const spill = this.options.spill?.['~spill'] as Wrap | undefined
    for (let position = from; position < this.links.length; position++) {
      this.stages[position]?.close?.()
      const stage = this.links[position]!.open(this.contextAt(position))
      this.stages[position] = spill === undefined ? stage : spill(stage)
      this.watches.attach(position, this.stages[position]!)
    }
  }

  private watchOptions(): WatchOptions {
    const { onWarning = warnOnConsole, resume } = this.options
    const warn = warnOnce((warning) => {
      try {
        toWarn(onWarning)(warning)
      } catch (fromHandler) {
        // Otherwise it would pass for the reject of the current record.
        throw this.fail(fromHandler)
      }
    })
    const now = this.host.isBounded === true ? undefined : () => this.now()
    return { warn, now, isResumed: (resume?.consumed ?? 0) > 0 }
  }

  /** Goes on with new input, in a run that was resumed from after the end of its source. */
  private reopen(): void {
    const { refusal } = this.sourceEnd
    if (refusal !== undefined) throw this.fail(refusal)
    this.isFlushing = false
    this.toFlush = 0
    this.watches.owesReport = true
    this.openStages(this.sourceEnd.goOn())
  }

  private contextAt(position: number): Context {
    const watch = this.watches.each[position]!
    return {
      emitAll: (rows) => {
        this.frames.push({
          to: position + 1,
          rows: isList(rows) ? rows : rows[Symbol.iterator](),
          at: 0,
        })
        return NOTHING
      },
      stop: () => {
        this.stoppedAt = Math.max(this.stoppedAt, position)
        this.sourceEnd.noteStop(position)
        this.isEnding ||= !this.sourceEnd.isReached
        this.toFlush = Math.max(this.toFlush, position + 1)
        this.toTick = Infinity
        this.dropFrames()
      },
      now: () => this.now(),
      pausedFor: () => this.pauses.total,
      recordNumber: () => this.recordNumber(),
      reject: (error, origin) => this.reject(error, position, origin),
      warn: (warning) => watch.warn(warning),
      watch,
    }
  }

  private dropFrames(): void {
    for (const { rows } of this.frames.splice(0).reverse()) if (!isList(rows)) rows.return?.()
  }

  private now(): number {
    return this.host.now === undefined ? Date.now() : this.host.now()
  }

  private recordNumber(): number | undefined {
    return this.isFlushing || this.consumed === 0 ? undefined : this.consumed
  }
}
