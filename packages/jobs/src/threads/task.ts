import type { BlockFile } from '@keyfold/node/internal'
import { divisionOf } from '../run/assignment.js'
import type { Division } from '../split/division.js'
import { mapSplit, type MapResult } from '../split/map-split.js'
import type { Assignment, JobSplit } from '../split/orders.js'

/** One split's work, as it is sent to a thread. */
export interface Task {
  readonly split: JobSplit
  readonly index: number
}

/** What every thread of a job is told, once. */
export interface Briefing {
  readonly assignment: Assignment
  readonly budget: number
}

/** Does tasks, one after another. */
export type Lane = (task: Task) => Promise<MapResult>

/** The lane of the thread that calls it. Its parts and rejects go to `file`. */
export function openLane(
  { assignment, budget }: Briefing,
  file: BlockFile,
  onBytes: (count: number) => void,
): Lane {
  let division: Division | undefined
  return async (task) => {
    division ??= await divisionOf(assignment)
    return mapSplit(
      division,
      { ...task, orders: assignment, file, onBytes },
      { partitions: 1, budget },
    )
  }
}
