/**
 * What a submitter and its workers say to each other. Redis carries only a folder's name and a
 * number for each task, and a file's name for each result. All else lies in that folder, as data.
 */
import type { JobSplit, WorkerPlan } from '@keyfold/jobs/internal'
import type { Extent } from '@keyfold/node/internal'

export const DEFAULT_QUEUE = 'keyfold'

/** A worker refuses tasks of another version, rather than misread their files. */
export const PROTOCOL = 3

/** The files in a job's folder that the submitter writes. */
export const PLAN_FILE = 'plan'
export const MAPPED_FILE = 'mapped'

/** The parent of each phase's tasks is a `join`, which has nothing to do but wait for them. */
export type TaskName = 'map' | 'reduce' | 'join'

export interface Task {
  readonly protocol: number
  readonly folder: string
  readonly index: number
}

/** The content of {@link PLAN_FILE}. */
export interface ClusterPlan {
  readonly work: WorkerPlan
  readonly splits: readonly JobSplit[]
  readonly partitions: number
}

/**
 * What a task returns. Every attempt writes a file of its own, and only the one that BullMQ records
 * is ever read. That is why a retry cannot count twice.
 */
export interface Receipt {
  readonly index: number
  readonly name: string
  /** Where the task's result lies in the file. */
  readonly summary: Extent
}
