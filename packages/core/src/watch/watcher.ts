import type { Warning } from '../error/warning.js'

/** Looks at the records that reach a step, for one kind of mistake. It never changes a result. */
export interface Watcher {
  /** Returns whether later records could still change its mind. If not, it is shown no more. */
  see(record: unknown): boolean
  /** How many records it can do without seeing, before the next that it is shown. */
  readonly maySkip?: number
  /** What to tell the user of the records so far, if anything. */
  doubt(): Doubt | undefined
  /** What it has seen, as plain data, for the same watcher on another thread to `merge`. */
  save(): unknown
  merge(saved: unknown): void
}

export interface Doubt extends Warning {
  /** Set if more records are unlikely to dispel it. A stream is told of such a doubt sooner. */
  readonly isLikely?: boolean
}
