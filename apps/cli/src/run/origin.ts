import { columnsOf, type Split } from '@keyfold/formats/internal'
import { fixedColumns, outputColumns, type Job } from '@keyfold/jobs/internal'
import { warn } from '../command/messages.js'
import type { OutputOrigin } from '../output/output.js'
import type { JoinedColumns } from '../pipeline/flat-join.js'

/** What the output takes over from the input: its header, and the dialect of a file that it replaces. */
export function originOf(
  job: Job,
  replaced: Split | undefined,
  joined?: JoinedColumns,
): OutputOrigin {
  const fixed = fixedColumns(
    job.links,
    job.inputs.map(({ split }) => split),
  )
  const header = {
    columns:
      fixed ?? (joined ? joinHeader(job, joined) : outputColumns(job.links, job.orders.columns)),
    areFixed: fixed !== undefined,
  }
  const plan = replaced?.plan
  if (plan?.kind !== 'text' || plan.dialect === undefined || plan.format === 'lines') return header
  const { encoding, skip, dialect, lineEnd } = plan
  const { delimiter, decimal, hasHeader, headerLines, comment, skipFooter } = dialect
  if (headerLines > (hasHeader ? 1 : 0) || comment !== undefined || skipFooter > 0) {
    warn(
      `${replaced!.name}: only its table is written back, without the titles, comments or footer around it`,
    )
  }
  return {
    ...header,
    style: { delimiter, decimal, lineEnd, hasHeader },
    storage: { encoding, hasByteOrderMark: skip > 0 },
  }
}

function joinHeader({ inputs, links }: Job, joined: JoinedColumns): readonly string[] | undefined {
  const [left, right] = ['left', 'right'].map((side) =>
    columnsOf(inputs.find(({ split }) => split.side === side)!.split.plan),
  )
  // The join ends in a step of the command's own, and the steps of the flags follow it.
  const later = links.slice(links.findLastIndex(({ isOwn }) => isOwn === true) + 1)
  return outputColumns(later, left && right ? joined(left, right) : [])
}
