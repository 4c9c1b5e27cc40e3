import type { KeyfoldError } from '@keyfold/core'
import { NOTHING } from '@keyfold/core/adapter'
import { Heap, type Link, type Part } from '@keyfold/core/internal'
import { cutSplits } from '@keyfold/formats/internal'
import type { BlockFile } from '@keyfold/node/internal'
import type { Job } from '../job/job.js'
import type { SplitResult } from '../split/feed-split.js'
import { Ledger } from '../split/ledger.js'
import type { MapResult } from '../split/map-split.js'
import { mergeShared, type Merge } from '../split/merge.js'
import type { JobSplit } from '../split/orders.js'
import { readRejectLog } from '../split/reject-log.js'
import { Observer } from '../watch/observer.js'
import { runLinks } from './here.js'

/** Cuts all of a job's inputs into splits of about `size` bytes. */
export async function cutInputs({ inputs, orders }: Job, size: number): Promise<JobSplit[]> {
  const splits: JobSplit[] = []
  for (const { split } of inputs) {
    for (const piece of await cutSplits(split, orders.settings, size)) splits.push(piece)
  }
  return splits
}

/** Takes in what the splits of a job came to, in order, and runs the rest of the pipeline. */
export class Collector {
  private readonly ledger = new Ledger()
  private readonly job: Job

  constructor(job: Job) {
    this.job = job
  }

  /** Reports the next split's warnings and rejects, as one pass would have. Throws if it failed. */
  async enter(split: JobSplit, result: SplitResult, file: BlockFile): Promise<void> {
    const { ledger } = this
    const { report } = this.job
    ledger.enter(split, result)
    report.read += result.records
    report.written += result.written ?? 0
    report.observe(result)
    for (const warning of result.warnings) {
      report.show({ ...warning, line: ledger.lineOf(warning.line) }, split.name)
    }
    for (const warning of result.jobWarnings) report.show(warning)
    let latest: KeyfoldError | undefined
    for (const error of readRejectLog(file, result.rejects)) {
      if (latest !== undefined) await this.reject(latest)
      latest = ledger.placeInLast(error)
    }
    if (latest === undefined) return
    if (result.hasFailed) throw latest
    await this.reject(latest)
  }

  /** Reports the records that each partition rejected when its keys' parts met, earliest first. */
  async rejectLate(partitions: readonly Iterator<KeyfoldError, void>[]): Promise<void> {
    const heads = new Heap<{ error: KeyfoldError; rest: Iterator<KeyfoldError, void> }>(
      (a, b) => a.error.recordNumber! - b.error.recordNumber!,
    )
    const advance = (rest: Iterator<KeyfoldError, void>): void => {
      const next = rest.next()
      if (next.done !== true) heads.push({ error: next.value, rest })
    }
    partitions.forEach(advance)
    const count = { position: this.job.division.before.length, read: 0, rejected: 0 }
    this.job.report.observe({ sightings: [], counts: [count] })
    for (let head = heads.top; head !== undefined; head = heads.top) {
      heads.pop()
      count.rejected++
      await this.reject(this.ledger.place(head.error))
      advance(head.rest)
    }
  }

  /** The job's rows: those that `merge` makes of the splits' parts, through the later steps. */
  finish(results: readonly MapResult[], merge: Merge): AsyncGenerator<unknown[], void> {
    const { job, ledger } = this
    const { before, gather, after, isCarried } = job.division
    /** The number of the carried record that is in hand. */
    let carried: number | undefined

    function* tracked(parts: Iterable<Part>): Generator<unknown> {
      for (const { key, state } of parts) {
        carried = key[0] as number
        yield state
      }
      carried = undefined
    }

    const source: Link = {
      ...gather,
      reads: [],
      open(context) {
        const divisible = gather.open(context).divisible!
        mergeShared(divisible, gather.name, results)
        const flush = (): Iterable<unknown> =>
          merge(isCarried ? { ...divisible, finish: tracked } : divisible)
        return { push: () => NOTHING, flush }
      },
    }
    const observer = new Observer(isCarried ? after : [source, ...after], before.length, job.orders)
    const place = (error: KeyfoldError): KeyfoldError =>
      ledger.place(error, error.recordNumber ?? carried)
    return runLinks(job, observer, [], place, isCarried ? [source] : [])
  }

  private async reject(error: KeyfoldError): Promise<void> {
    this.job.report.reject(error)
    await this.job.report.drain()
  }
}
