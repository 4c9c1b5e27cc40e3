import type { KeyfoldError } from '@keyfold/core'
import { NOTHING } from '@keyfold/core/adapter'
import { Heap, type Link, type Part } from '@keyfold/core/internal'
import { cutSplits } from '@keyfold/formats/internal'
import type { JobSplit, Plan } from '../plan/plan.js'
import type { SplitResult } from '../split/feed-split.js'
import type { MapResult } from '../split/map-split.js'
import { mergeShared, type Merge } from '../split/merge.js'
import type { ReduceResult } from '../split/reduce-parts.js'
import { readRejectLog } from '../split/reject-log.js'
import { SplitOffsets } from '../split/split-offsets.js'
import type { Finished } from './executor.js'
import { runLinks } from './here.js'
import type { Job } from './job.js'

/** Cuts all of a job's inputs into splits of about `size` bytes. */
export async function cutInputs(
  { inputs, splits: { settings } }: Plan,
  size: number,
): Promise<JobSplit[]> {
  const splits: JobSplit[] = []
  for (const { split } of inputs) {
    for (const piece of await cutSplits(split, settings, size)) splits.push(piece)
  }
  return splits
}

/** Takes in what the splits of a job came to, in order, and runs the rest of the pipeline. */
export class Collector {
  private readonly offsets = new SplitOffsets()
  private readonly job: Job

  constructor(job: Job) {
    this.job = job
  }

  /** Reports the next split's warnings and rejects, as one pass would have. Throws if it failed. */
  async enter(split: JobSplit, { result, file }: Finished<SplitResult>): Promise<void> {
    const { offsets } = this
    const { report, observer } = this.job
    offsets.enter(split, result)
    report.read += result.records
    report.written += result.written ?? 0
    observer.merge(result.observations)
    for (const warning of result.warnings)
      report.warn({ ...warning, line: offsets.lineOf(warning.line) })
    let latest: KeyfoldError | undefined
    for (const error of readRejectLog(file, result.rejects)) {
      if (latest !== undefined) await this.reject(latest)
      latest = offsets.placeInLast(error)
    }
    if (latest === undefined) return
    if (result.hasFailed) throw latest
    await this.reject(latest)
  }

  /** Reports what each partition found when its keys' parts met. Rejects come earliest first. */
  async enterReduced(partitions: readonly Finished<ReduceResult>[]): Promise<void> {
    const { plan, report, observer } = this.job
    const heads = new Heap<{ error: KeyfoldError; rest: Iterator<KeyfoldError, void> }>(
      (a, b) => a.error.recordNumber! - b.error.recordNumber!,
    )
    const advance = (rest: Iterator<KeyfoldError, void>): void => {
      const next = rest.next()
      if (next.done !== true) heads.push({ error: next.value, rest })
    }
    for (const { result, file } of partitions) {
      result.warnings.forEach(report.warn)
      advance(readRejectLog(file, result.rejects))
    }
    const count = observer.counts[plan.division.before.length]!
    for (let head = heads.top; head !== undefined; head = heads.top) {
      heads.pop()
      count.rejected++
      await this.reject(this.offsets.place(head.error))
      advance(head.rest)
    }
  }

  /** The job's rows: those that `merge` makes of the splits' parts, through the later steps. */
  finish(results: readonly MapResult[], merge: Merge): AsyncGenerator<unknown[], void> {
    const { job, offsets } = this
    const { before, gather: plain, isCarried } = job.plan.division
    const rest = job.observer.links.slice(before.length)
    const gather = isCarried ? job.observer.carrying(plain) : rest.shift()!
    /** The number of the current carried record. */
    let carried: number | undefined

    function* tracked(parts: Iterable<Part>): Generator<Part> {
      for (const part of parts) {
        carried = part.key[0] as number
        yield part
      }
      carried = undefined
    }

    const source: Link = {
      ...gather,
      reads: [],
      open(context) {
        const divisible = gather.open(context).divisible!
        mergeShared(divisible, gather.name, results)
        const finish = (parts: Iterable<Part>): Iterable<unknown> =>
          divisible.finish(tracked(parts))
        const flush = (): Iterable<unknown> =>
          merge(isCarried ? { ...divisible, finish } : divisible)
        return { push: () => NOTHING, flush }
      },
    }

    const place = (error: KeyfoldError): KeyfoldError =>
      offsets.place(error, error.recordNumber ?? carried)
    return runLinks(job, [source, ...rest], [], place)
  }

  private async reject(error: KeyfoldError): Promise<void> {
    this.job.report.reject(error)
    await this.job.report.drain()
  }
}
