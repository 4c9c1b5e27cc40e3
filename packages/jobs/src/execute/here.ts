import type { KeyfoldError } from '@keyfold/core'
import { locate, stepOf, type Link } from '@keyfold/core/internal'
import { asFileError, inFile, type Batch } from '@keyfold/formats/internal'
import { iterateBatches } from '@keyfold/iter'
import type { Plan } from '../plan/plan.js'
import { asPlace, lineAt, LineIndex } from '../report/lines.js'
import { openSplit } from '../split/open-split.js'
import type { Job } from './job.js'

/** An input that is a stream may never end. Doubts are then reported by the clock, in milliseconds. */
const EARLY_REPORT = { likely: 2000, all: 60_000 }

/** An input that has been started on. */
interface Started {
  readonly file: string | undefined
  readonly recordsBefore: number
  readonly lines: LineIndex
}

/** The plain executor: it runs the whole pipeline on this thread. Every other gives what this gives. */
export async function* runHere(job: Job): AsyncGenerator<unknown[], void> {
  const { plan, report, observer } = job
  const { division } = plan
  const started: Started[] = []
  let current: Batch = { records: [], lines: [] }
  let bytes = 0
  let hasEnded = false

  async function* read({ split, source }: Plan['inputs'][number]): AsyncGenerator<unknown[]> {
    const file = split.name
    const lines = new LineIndex(division.rejectsLate && !division.isCarried)
    started.push({ file, recordsBefore: report.read, lines })
    const reader = openSplit(split, plan.splits, plan.plugins, {
      source,
      warn: inFile(file, report.warn),
      onBytes: (count) => report.progress((bytes += count), plan.bytes),
    })
    try {
      for await (current of reader) {
        lines.add(current)
        observer.expect(current)
        report.read += current.records.length
        yield current.records
        if (current.bad !== undefined) report.reject(locate(current.bad, { file }))
        await report.drain()
      }
    } catch (error) {
      throw asFileError(error, 'read', (error as KeyfoldError).file ?? file)
    }
  }

  async function* readAll(): AsyncGenerator<unknown[]> {
    for (const input of plan.inputs) yield* read(input)
    hasEnded = true
  }

  function place(error: KeyfoldError): KeyfoldError {
    const number = error.recordNumber ?? 0
    const input = started.findLast(({ recordsBefore }) => recordsBefore < number)
    if (input === undefined) return error
    const index = number - 1 - (report.read - current.records.length)
    const line = lineAt(input.lines.runs, number - 1 - input.recordsBefore)
    return locate(observer.complete(error, current, index), {
      file: input.file,
      ...asPlace(line, input.lines.isSheet),
    })
  }

  const startedAt = Date.now()
  const reportEarly = (): void =>
    observer.report(Date.now() - startedAt < EARLY_REPORT.all ? 'likely' : 'so far')
  const timer =
    plan.bytes === undefined ? setInterval(reportEarly, EARLY_REPORT.likely).unref() : undefined
  try {
    yield* runLinks(job, [...observer.input, ...observer.links], readAll(), place, () => hasEnded)
  } finally {
    clearInterval(timer)
  }
}

/** The rows of the last links of a job, as its output takes them. The job's doubts follow them. */
export async function* runLinks(
  { plan, report, observer, signal }: Job,
  links: readonly Link[],
  source: AsyncIterable<unknown[]> | unknown[][],
  place: (error: KeyfoldError) => KeyfoldError,
  hasEnded = (): boolean => true,
): AsyncGenerator<unknown[], void> {
  const onReject = (error: KeyfoldError): void => report.reject(place(error))
  const step = stepOf([...links, ...observer.output, ...(plan.routing ? [plan.routing] : [])])
  for await (const rows of iterateBatches(source, step, { onReject, spill: plan.spill, signal })) {
    report.written += rows.length
    yield rows
    await report.drain()
  }
  // A `limit` may have ended the run before its input.
  observer.report(hasEnded() ? 'end' : 'so far')
}
