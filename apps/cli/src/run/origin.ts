import type { Split } from '@keyfold/formats/internal'
import { outputColumns, type Job } from '@keyfold/jobs/internal'
import type { OutputOrigin } from '../output/output.js'

/** What the output takes over from the input: its header, and the dialect of a file that it replaces. */
export function originOf(job: Job, replaced: Split | undefined): OutputOrigin {
  const columns = outputColumns(job.links, job.orders.columns)
  const plan = replaced?.plan
  if (plan?.kind !== 'text' || plan.dialect === undefined) return { columns }
  const { encoding, skip, dialect, lineEnd } = plan
  const {
    delimiter,
    decimal = '.',
    hasHeader = true,
  } = dialect as typeof dialect & { decimal?: '.' | ','; hasHeader?: boolean }
  return {
    columns,
    style: { delimiter, decimal, lineEnd, hasHeader },
    storage: { encoding, hasByteOrderMark: skip > 0 },
  }
}
