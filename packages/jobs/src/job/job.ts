import type { FormatPlugin } from '@keyfold/formats/plugin'
import type { Link } from '@keyfold/core/internal'
import type { Spill } from '@keyfold/core'
import type { PlannedInput } from '@keyfold/formats/internal'
import type { Spilling } from '@keyfold/node/internal'
import type { Division } from '../split/division.js'
import type { JobSplit, Orders } from '../split/orders.js'
import type { Report } from './report.js'

/** A pipeline, its inputs with their plans, and its limits: all that an executor needs. */
export interface Job {
  readonly links: readonly Link[]
  readonly division: Division
  readonly inputs: readonly (PlannedInput & { readonly split: JobSplit })[]
  /** The inputs' total size, unless one is a stream. */
  readonly bytes: number | undefined
  /** The files that `lookup` steps were read from. */
  readonly tables: readonly string[]
  readonly orders: Orders
  readonly plugins: readonly FormatPlugin[]
  /** Whether the pipeline has names that only this program knows. */
  readonly hasDefinitions: boolean
  readonly workers: number | undefined
  readonly spill: Spill
  readonly spilling: Spilling
  readonly signal: AbortSignal | undefined
  readonly report: Report
  /** Lets go of the inputs. */
  close(): void
}

/** An executor's rows, one by one. The job is closed however they end. */
export async function* rowsOf<Row>(
  job: Job,
  batches: AsyncIterable<unknown[]>,
): AsyncGenerator<Row, void, undefined> {
  try {
    for await (const rows of batches) {
      for (const row of rows) {
        job.signal?.throwIfAborted()
        yield row as Row
      }
    }
  } finally {
    job.close()
  }
}
