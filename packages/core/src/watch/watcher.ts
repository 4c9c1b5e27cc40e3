import type { Warning } from '../error/warning.js'

/** Looks out for one kind of mistake in the records that reach a step. It calls no function of the user's. */
export interface Watcher {
  /** Returns whether later records could still change its mind. If not, it is shown no more. */
  see(record: unknown): boolean
  /** Set if a sample of the records will do from now on. */
  readonly isSampling?: boolean
  /** What to tell the user, if anything. `isFinal` says that no more records will come. */
  doubt(isFinal: boolean): Doubt | undefined
  /** What it has seen, as plain data, for the same watcher on another thread to `merge`. */
  save(): unknown
  merge(saved: unknown): void
}

export interface Doubt extends Warning {
  /** Set if more records are unlikely to dispel it. It is then told sooner, and without "so far". */
  readonly isLikely?: boolean
}
