import type { Key } from '../key/key-index.js'
import type { Held } from './held.js'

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
 *
 * A stage sees all of its input. A {@link Piece} sees only some, and makes parts of it. A
 * {@link Merger} sees no records, but all the parts of some keys. `finish` turns its parts into rows.
 */
export interface Divisible {
  /** Whether parts with equal keys must meet in one merger. If not, they only need sorting. */
  readonly isKeyed: boolean

  /** Whether a part whose key no other part has is ready for `finish` as it is, and needs no merger. */
  readonly passesLoneParts?: boolean
  /** The output order of parts. */
  readonly compare: (a: Part, b: Part) => number
  /** State that belongs to no key, such as a pivot's columns. */
  readonly shared?: Shared
  /**
   * Hands the stage's state over to a piece, which takes its place. New parts are ranked from
   * `firstRank`, or else after those that it has.
   */
  divide(firstRank?: number): Piece
  openMerger(): Merger
  /** The output for merged parts, given in output order. */
  finish(parts: Iterable<Part>, workspace?: Workspace): Iterable<unknown>
}

/** What a host lends to a stage that is making its last rows, so that it stays within the heap. */
export interface Workspace {
  /** If the parts come from disk: a queue that may keep its items there. They must be data that can be saved. */
  openQueue?<Item>(): Queue<Item>
  /**
   * For state that cannot go to disk: a function to call whenever it may have grown, which fails the
   * run before the heap would. `what` names the state in that error.
   */
  guard(held: () => readonly Held[], what: string): () => void
}

/** First in, first out. */
export interface Queue<Item> {
  push(item: Item): void
  /** There must be an item. */
  shift(): Item
}

/** What a link says of its stage's {@link Divisible}, so that a job can be planned without a stage. */
export interface DivisionFacts {
  readonly isKeyed: boolean
  /**
   * What a piece keeps of its records: `summaries` that are smaller than they are, `lists` that hold
   * them key by key, or the `records` one by one.
   */
  readonly keeps: 'summaries' | 'lists' | 'records'
  /** Whether records are judged by state that all keys share, of which a piece knows only its own. */
  readonly hasSharedRule?: boolean
}

/** For a stage whose parts are records that only need sorting. */
export const SORTS_RECORDS: DivisionFacts = { isKeyed: false, keeps: 'records' }

/** Parts in memory. */
export interface Parts {
  /** Hands over all parts, and forgets them. They are in output order, unless they are still to be merged. */
  take(): Iterable<Part>
  held(): readonly Held[]
}

/** Makes parts from some of the input. It emits no rows. */
export interface Piece extends Parts {
  /** Throws to reject the record. */
  push(record: unknown): unknown
}

/** Puts parts together. What it hands over can be merged again, with later parts of the same keys. */
export interface Merger extends Parts {
  /** The parts of one key must come in the order of their input. */
  merge(part: Part): void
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

/** For parts that are one record each. */
export function* statesOf(parts: Iterable<Part>): Generator<unknown> {
  for (const { state } of parts) yield state
}
