import type { Warning } from '../error/warning.js'
import type { Query } from '../path/query.js'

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

/** A function of the record that knows its own likely mistakes, as an expression does. */
export interface BringsWatchers {
  readonly '~watchers'?: () => Watcher[]
}

/** New watchers from the functions that read these paths. */
export function watchersBroughtBy(reads: readonly Query[]): Watcher[] {
  const readers = new Set<BringsWatchers | undefined>(reads.map(({ readBy }) => readBy))
  return [...readers].flatMap((reader) => reader?.['~watchers']?.() ?? [])
}

/** Shows a watcher some parts of each record, in place of the record. */
export function seeingParts(
  watcher: Watcher,
  partsOf: (record: unknown) => readonly unknown[],
): Watcher {
  return {
    see: (record) => partsOf(record).every((part) => watcher.see(part)),
    get isSampling() {
      return watcher.isSampling
    },
    doubt: (isFinal) => watcher.doubt(isFinal),
    save: () => watcher.save(),
    merge: (saved) => watcher.merge(saved),
  }
}
