import type { Size } from '@keyfold/core/internal'
import type { ReadOptions, RecordSource, WriteOptions } from '@keyfold/formats'
import type { JoinRequest } from '../join/flat-join.js'
import type { Pipeline } from '../pipeline/build-pipeline.js'

export interface JobInput {
  readonly source: RecordSource
  /** What messages call it. Default: its path. */
  readonly name?: string
}

/** What the planner needs to know of where rows go. */
export interface OutputRequest {
  readonly options: WriteOptions
  /** The place, among the inputs, of the file that the output replaces. */
  readonly replaces?: number
  /** For a file for each key. `items` are steps that run once a row's key has been read. */
  readonly partition?: { readonly by: readonly string[]; readonly items: readonly unknown[] }
}

/** What is asked of a job. */
export interface JobRequest {
  /** With `join`: the left one, and the right one. */
  readonly inputs: readonly JobInput[]
  readonly join?: JoinRequest
  readonly pipeline: Pipeline
  readonly read: Omit<ReadOptions, 'onlyFor' | 'onReject' | 'onWarning'>
  /** Absent if the caller takes the rows. */
  readonly output?: OutputRequest
  readonly workers?: number
  readonly memory?: Size
  readonly isCounting?: boolean
  readonly signal?: AbortSignal
}
