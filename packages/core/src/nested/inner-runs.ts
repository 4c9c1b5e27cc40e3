import { deserialize, serialize } from '../codec/codec.js'
import { Heap } from '../collection/heap.js'
import type { Carrier } from '../engine/carrier.js'
import type { Origin } from '../engine/divisible.js'
import type { RunState } from '../engine/saved-state.js'
import { NOTHING, type Context } from '../engine/stage.js'
import { stepOf, type Link, type Step } from '../engine/step.js'
import { detailsOf, isReject, KeyfoldError, reword } from '../error/keyfold-error.js'
import type { RunOptions } from '../run/run-options.js'
import { Runner, type Host } from '../run/runner.js'
import { Watch } from '../watch/watch.js'
import type { Label, Source } from './label.js'

type InnerRunner = Runner<unknown, unknown>

/** The inner step's run for one key and window. */
export interface Run extends Source {
  /** Gone once the run has ended, which a `limit` can make it do before its window closes. */
  runner: InnerRunner | undefined
  /** The time of its entry among the timers, if it has one. */
  wakeAt: number
}

interface Timer {
  readonly at: number
  readonly run: Run
  /** Keeps timers that are due together in the order in which they were set. */
  readonly rank: number
}

/** Drives all the runs of a `perGroup` stage's inner step, and is their host. */
export class InnerRuns {
  private readonly timers = new Heap<Timer>((a, b) => a.at - b.at || a.rank - b.rank)
  private timersSet = 0
  /** All runs share the watches of this step. Early rows come from one that reports nothing. */
  private readonly step: Step<unknown>
  private readonly quietStep: Step<unknown>
  private readonly options: RunOptions
  private readonly host: Host
  /** The steps that reject a record before any state has changed. */
  private readonly earlyRejecters: ReadonlySet<string | undefined>
  /** The runner that is being offered a record, and its reason if it refuses. */
  private offeredTo: InnerRunner | undefined
  private refusal: KeyfoldError | undefined
  /** Whether the reject in hand is of a row that a link has made of the record, as `explode` does. */
  private isRowRejected = false

  constructor(
    links: readonly Link[],
    private readonly label: Label,
    private readonly carrier: Carrier,
    private readonly context: Context,
  ) {
    this.earlyRejecters = earlyRejectersOf(links)
    const silent = (): Watch => new Watch({ name: '', reads: [] }, { warn() {} })
    this.step = stepOf(
      links.map((link, at) => ({
        ...link,
        watch: context.watch?.inner[at] ?? silent(),
        onReject: (record) => {
          this.isRowRejected = links.slice(0, at).some(({ multiplies }) => multiplies)
          return link.onReject === undefined ? record : link.onReject(record)
        },
      })),
    )
    this.quietStep = stepOf(links.map((link) => ({ ...link, watch: silent() })))
    this.host = { now: () => context.now() }
    this.options = { onReject: (error) => this.noteReject(error) }
  }

  get deadline(): number | undefined {
    return this.timers.top?.at
  }

  start(source: Source, saved?: RunState | null): Run {
    const runner = saved === null ? undefined : new Runner(this.step, this.options, this.host)
    const run = { key: source.key, window: source.window, runner, wakeAt: Infinity }
    if (saved) runner!.load(saved)
    this.setTimer(run)
    return run
  }

  /** Gives a run a record, and returns the rows that this causes, if any. Throws to reject it. */
  offer(run: Run, record: unknown): Iterable<unknown> | undefined {
    const { runner } = run
    if (runner === undefined) return undefined
    runner.pauses.total = this.context.pausedFor()
    this.offeredTo = runner
    // In overlapping windows, the record goes to several runs before the first row of any goes on.
    const current = this.carrier.pack(record)
    let first: unknown
    try {
      first = this.packed(runner.isEnding ? runner.pull() : runner.push(record))
    } catch (thrown) {
      throw asFailure(thrown)
    } finally {
      this.offeredTo = undefined
      this.carrier.unpack(current)
    }
    const { refusal } = this
    this.refusal = undefined
    if (refusal !== undefined) throw refusal
    if (first !== NOTHING) return this.rowsFrom(run, first)
    this.settle(run)
    return undefined
  }

  /** Ends a run, and gives its last rows. */
  *end(run: Run): Generator<unknown> {
    if (run.runner !== undefined) yield* this.rowsFrom(run, this.packed(run.runner.end()))
  }

  /** The rows that a run would give if it ended here. They come from a copy, so it goes on. */
  *preview(run: Run): Generator<unknown> {
    if (run.runner === undefined) return
    const copy = new Runner(this.quietStep, { onReject() {} }, this.host)
    copy.load(deserialize(serialize(run.runner.save())) as RunState)
    for (const row of rowsOf(copy, [])) yield this.label(row, run, false)
  }

  /** The rows of a run over records that came earlier, from its start to its end. */
  *runWhole(source: Source, origins: readonly Origin[], isFinal: boolean): Generator<unknown> {
    const { context, carrier } = this
    let current: Origin | undefined
    function* records(): Generator<unknown> {
      for (current of origins) yield carrier.unpack(current.record)
      current = undefined
    }
    const onReject = (error: KeyfoldError, record: unknown): void =>
      context.reject(named(error), { record, recordNumber: current?.recordNumber })
    const runner = isFinal
      ? new Runner(this.step, { onReject }, this.host)
      : new Runner(this.quietStep, { onReject() {} }, this.host)
    for (const row of rowsOf(runner, records())) yield this.label(row, source, isFinal)
  }

  *tick(now: number): Generator<unknown> {
    const due: Timer[] = []
    while (this.timers.top !== undefined && this.timers.top.at <= now) due.push(this.timers.pop()!)
    for (const { at, run } of due) {
      if (run.runner === undefined || run.wakeAt !== at) continue
      run.wakeAt = Infinity
      run.runner.pauses.total = this.context.pausedFor()
      yield* this.rowsFrom(run, this.packed(run.runner.tick()))
    }
  }

  private packed(row: unknown): unknown {
    return row === NOTHING ? row : this.carrier.pack(row)
  }

  private *rowsFrom(run: Run, packed: unknown): Generator<unknown> {
    const runner = run.runner!
    const first = packed === NOTHING ? packed : this.carrier.unpack(packed)
    for (let row = first; row !== NOTHING; row = runner.pull()) yield this.label(row, run, true)
    this.settle(run)
  }

  /** For a run that has given all the rows that it has for now. */
  private settle(run: Run): void {
    if (!run.runner!.isEnding) return this.setTimer(run)
    run.runner!.close()
    run.runner = undefined
  }

  /** A timer may ring early: `idle` moves the deadline with every record, and this saves the heap work. */
  private setTimer(run: Run): void {
    const at = run.runner?.deadline ?? Infinity
    if (at >= run.wakeAt) return
    run.wakeAt = at
    this.timers.push({ at, run, rank: this.timersSet++ })
  }

  private noteReject(inner: KeyfoldError): void {
    const error = named(inner)
    // A record that the run has turned away whole opens no group, and does not move the watermark.
    const isWhole = this.offeredTo?.hasMore === false && !this.isRowRejected
    if (isWhole && this.earlyRejecters.has(inner.step)) this.refusal = error
    else
      this.context.reject(error, {
        record: inner.record,
        recordNumber: this.context.recordNumber(),
      })
  }
}

/** The outer run will put `perGroup` in the place of the error's step. */
function named(error: KeyfoldError): KeyfoldError {
  return reword(error, [`in ${error.step}, `, error.wording])
}

function* rowsOf(runner: InnerRunner, records: Iterable<unknown>): Generator<unknown> {
  for (const record of records) {
    if (runner.isEnding) break
    for (let row = runner.push(record); row !== NOTHING; row = runner.pull()) yield row
  }
  for (let row = runner.end(); row !== NOTHING; row = runner.pull()) yield row
}

/** The names of the steps up to the first that keeps state, but for any that come again after it. */
function earlyRejectersOf(links: readonly Link[]): Set<string> {
  const count = links.findIndex((link) => link.isStateless !== true) + 1 || links.length
  const names = new Set(links.slice(0, count).map(({ name }) => name))
  for (const link of links.slice(count)) if (!link.isContinuation) names.delete(link.name)
  return names
}

/** An inner run that has failed takes no more records, so this must not pass for the reject of one. */
function asFailure(thrown: unknown): unknown {
  if (!(thrown instanceof KeyfoldError) || !isReject(thrown)) return thrown
  return new KeyfoldError('bad-state', thrown.wording, detailsOf(thrown))
}
