import type { Warn } from '../error/warning.js'
import type { Watch } from '../watch/watch.js'
import type { Divisible, Origin, Workspace } from './divisible.js'
import type { Held } from './held.js'
import type { Migration } from './saved-state.js'

/** What a stage returns when it has no output, and a runner when it has no more. */
export const NOTHING: unique symbol = /* @__PURE__ */ Symbol.for('keyfold.nothing')
export type Nothing = typeof NOTHING

/**
 * One step's state in one run.
 *
 * A stage returns its output instead of calling a callback, and hands many rows over as an
 * iterable, so the runner can stop between any two of them. It never awaits. It rejects a record
 * by throwing from `push`, before it has changed anything.
 */
export interface Stage {
  /** Returns the one output, `NOTHING`, or `context.emitAll(rows)`. */
  push(record: unknown): unknown
  /** The rows owed at the end of input. */
  flush?(workspace?: Workspace): Iterable<unknown>
  /**
   * Set if `flush` leaves state that can take more input, so that a snapshot from after the end is
   * good for another run. With `'continues'`, later rows add to the earlier ones. With `'restates'`,
   * it emits only at the end, and each time the whole result.
   */
  readonly afterFlush?: 'continues' | 'restates'
  /** The time, in epoch milliseconds, through which it has closed its windows. */
  watermark?(): number
  /** The clock time at which `tick` will have work, if any. */
  deadline?(): number | undefined
  tick?(now: number): Iterable<unknown>
  /** The state, as data that the codec can serialize. */
  save?(): unknown
  load?(saved: unknown, migration: Migration): void

  /** What it keeps in memory, for weighing against a budget. */
  held?(): readonly Held[]
  /**
   * Set by whoever guards the heap, and throws before that is full. It is called before each `push`.
   * A stage that can grow by much within one `push` calls it too.
   */
  checkMemory?: () => void
  readonly divisible?: Divisible
  /** Frees what is outside the heap. Called once, however the run ends. */
  close?(): void
}

/** What a stage may ask of its run. */
export interface Context {
  /** Emits the rows as the consumer asks for them. The stage gets no call until all have gone. */
  emitAll(rows: Iterable<unknown>): Nothing
  /** Ends the input. Earlier stages are dropped, and later ones flush. */
  stop(): void
  now(): number
  /** How long the run has waited for its consumer in all. That is no silence of the source. */
  pausedFor(): number
  /** The number of the current source record. */
  recordNumber(): number | undefined
  /** Rejects a record from outside `push`. */
  reject(error: unknown, origin: Origin): void
  /** Tells the user of a doubt about the result. The run shows each once, with the step's name. */
  readonly warn: Warn
  /** The watch over its link. */
  readonly watch?: Watch
}

/** For a stage that is given saved state or parts, but no records, and so has no run. */
export function idleContext(reject: Context['reject'], warn: Warn = () => {}): Context {
  return {
    emitAll: () => NOTHING,
    stop() {},
    now: Date.now,
    pausedFor: () => 0,
    recordNumber: () => undefined,
    reject,
    warn,
  }
}
