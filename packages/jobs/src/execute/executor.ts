import type { BlockFile } from '@keyfold/node/internal'
import type { JobSplit } from '../plan/plan.js'
import type { MapResult } from '../split/map-split.js'
import type { ReduceResult } from '../split/reduce-parts.js'

/** What a task came to, and the file in which its parts and rejects lie. */
export interface Finished<Result> {
  readonly result: Result
  readonly file: BlockFile
}

/** Runs the first half of a pipeline on splits, somewhere else: on threads, or on a cluster. */
export interface Executor {
  /** About how many bytes of input one task should take. */
  readonly splitSize: number
  /**
   * Has each split run through `mapSplit`. It gives the results in order, at least as far as the
   * first that failed; or none, if the job had better run on this thread.
   */
  map(splits: readonly JobSplit[]): Promise<Finished<MapResult>[]>
  /** Has each partition of keyed parts run through `reduceParts`. Without it, parts are merged here. */
  reduce?(): Promise<Finished<ReduceResult>[]>
  /** With `reduce`: a file for merging more sorted runs than can be read at once. */
  readonly scratch?: () => BlockFile
  /** Frees all that it has. It may be called again, and while it is at work. */
  close(): Promise<void>
}
