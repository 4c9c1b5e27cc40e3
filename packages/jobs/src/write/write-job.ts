import { stepOf } from '@keyfold/core/internal'
import type { CsvStyle } from '@keyfold/formats/internal'
import type { Job } from '../job/job.js'
import { divide } from '../split/division.js'
import { copyingRows } from '../tables/row-copying.js'
import { carrySpellings, restoreSpellings, SPELLINGS } from '../tables/spellings.js'
import { passOnThreads } from '../threads/pass-through.js'
import { runLocally } from '../threads/run-locally.js'
import { staffOf } from '../threads/staffing.js'
import { openEncoder, type Encoding, type Piece } from '../encode/pieces.js'

/** Where a job's output goes. */
export interface Outlet {
  /** How it writes CSV or TSV, if that is its format. */
  readonly csvStyle: CsvStyle | undefined
  /** How rows have to be encoded for `writeEncoded`, if it takes any. */
  readonly encoding?: Encoding
  write(rows: readonly unknown[]): Promise<void>
  writeEncoded?(piece: Piece): Promise<void>
}

/** Gives a job's rows in batches. */
export type Executor = (job: Job) => AsyncIterable<unknown[]>

/** Runs a job into an outlet: on this machine, unless there is another executor. */
export async function writeJob(given: Job, outlet: Outlet, executor?: Executor): Promise<void> {
  const { csvStyle, encoding } = outlet
  const hasFixedColumns = encoding?.format === 'csv' && encoding.columns !== undefined
  let job = csvStyle === undefined ? given : keepingSpellings(given)
  if (hasFixedColumns) job = copyingRows(job, encoding.style)

  const isStateless = job.division.before.length === job.links.length
  const staff =
    executor === undefined && encoding !== undefined && isStateless ? staffOf(job) : undefined
  if (staff !== undefined) {
    for await (const piece of passOnThreads(job, staff, encoding!))
      await outlet.writeEncoded!(piece)
    return
  }

  const pieces: Piece[] = []
  const encode = hasFixedColumns
    ? openEncoder(encoding, job.report.show, (piece) => pieces.push(piece))
    : undefined
  for await (const rows of (executor ?? runLocally)(job)) {
    if (encode === undefined) {
      if (job !== given) restoreSpellings(rows, csvStyle!.decimal)
      await outlet.write(rows)
    } else {
      encode(rows)
      for (const piece of pieces.splice(0)) await outlet.writeEncoded!(piece)
    }
  }
}

/** The job, changed so that its rows tell how their numbers were spelt, if its steps allow that. */
function keepingSpellings(job: Job): Job {
  if (!job.inputs.some(({ split: { plan } }) => plan.kind === 'text' && plan.dialect !== undefined))
    return job
  // The steps that turn the two sides of a join into flat rows see to the spellings themselves.
  const isJoin = job.inputs.some(({ split }) => split.side !== undefined)
  const own = isJoin ? job.links.findLastIndex(({ isOwn }) => isOwn) + 1 : 0
  const carriers = carrySpellings(job.links.slice(own))
  if (carriers === undefined) return job
  const links = [...job.links.slice(0, own), ...carriers]
  const settings = { ...job.orders.settings, spellingsField: SPELLINGS }
  return { ...job, links, division: divide(stepOf(links)), orders: { ...job.orders, settings } }
}
