import type { Key } from '../key/key-index.js'
import type { Held } from './held.js'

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
  flush?(): Iterable<unknown>
  /** The clock time at which `tick` will have work, if any. */
  deadline?(): number | undefined
  tick?(now: number): Iterable<unknown>
  /** The state, as data that the codec can serialize. */
  save?(): unknown
  load?(saved: unknown): void
  /** What it keeps in memory, for weighing against a budget. */
  held?(): readonly Held[]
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
  /** The number of the source record in hand. */
  recordNumber(): number | undefined
  /** Rejects a record from outside `push`. */
  reject(error: unknown, origin: Origin): void
}

/** A record that may yet be rejected. */
export interface Origin {
  readonly record: unknown
  readonly recordNumber: number | undefined
}

/** The saved state of one key, or one record to be sorted. */
export interface Part {
  readonly key: Key
  /** Its place in first-seen order. */
  readonly rank: number
  readonly state: unknown
  readonly origin?: Origin
}

/**
 * State that can be taken out in parts and put together elsewhere. Spilling, threads and clusters
 * differ only in where the parts travel.
 */
export interface Divisible {
  /** Whether parts with equal keys must meet in `merge`. If not, they only need sorting. */
  readonly isKeyed: boolean
  /** Whether dividing makes it keep every record, where it would otherwise keep a summary. */
  readonly keepsRecords: boolean
  /** From now on it does not see all of a key's records, and ranks its parts from `firstRank`. */
  divide(firstRank?: number): void
  /** Hands over all parts, in output order, and forgets them. */
  take(): Iterable<Part>
  /** Takes a part in. Those of one key must come in the order of their input. */
  merge(part: Part): void
  readonly compare: (a: Part, b: Part) => number
  /** The output for merged parts, given in output order. */
  finish(parts: Iterable<Part>): Iterable<unknown>
  /** State that belongs to no key, such as a pivot's columns. */
  readonly shared?: Shared
}

/** Small state that is merged whole, in the order of the input. */
export interface Shared {
  save(): unknown
  merge(saved: unknown): void
}

/** First-seen order. */
export function byRank(a: { readonly rank: number }, b: { readonly rank: number }): number {
  return a.rank - b.rank
}
