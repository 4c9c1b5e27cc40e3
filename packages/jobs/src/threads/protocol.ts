/** What the main thread and its workers say to each other. */
import type { Encoded, Encoding } from '@keyfold/formats/internal'
import type { JobSplit, WorkerPlan } from '../plan/plan.js'
import type { SplitResult } from '../split/feed-split.js'

/** What every thread of a job is told, once. */
export interface ThreadPlan {
  readonly work: WorkerPlan
  /** How many bytes of parts, or of output, may wait in memory. */
  readonly budget: number
  /** If this is given, a split comes to output. If not, it comes to parts. */
  readonly encoding?: Encoding
}

/** What a thread is started with. */
export interface ThreadData {
  /** In the saved form, which keeps the order of fields. */
  readonly threadPlan: string
  readonly descriptor: number
  readonly place: string
  /** How much input all threads together have read. */
  readonly bytesRead: BigInt64Array
  /** How many bytes of its output have yet to be written. */
  readonly backlog: Int32Array
}

export interface Task {
  readonly split: JobSplit
  /** The split's place in the whole input. */
  readonly index: number
}

export type Message = { readonly encoded: Encoded } | { readonly result: SplitResult }

export function lengthOf(encoded: Encoded): number {
  return 'columns' in encoded ? encoded.bytes.length : encoded.length
}
