import type { KeyfoldError } from '@keyfold/core'
import { locate, stepOf } from '@keyfold/core/internal'
import { asFileError, type Batch } from '@keyfold/formats/internal'
import { iterateBatches } from '@keyfold/iter'
import type { Job } from '../job/job.js'
import { openSplit } from '../split/orders.js'
import { lineAt, LineIndex } from '../watch/lines.js'
import { Observer } from '../watch/observer.js'

/** An input that has been started on. */
interface Started {
  readonly file: string | undefined
  readonly recordsBefore: number
  readonly lines: LineIndex
}

/** The plain executor: it runs the whole pipeline on this thread. Every other gives what this gives. */
export async function* runHere(job: Job): AsyncGenerator<unknown[], void> {
  const { orders, report, division } = job
  const observer = new Observer(job.links, 0, orders)
  const started: Started[] = []
  let inHand: Batch = { records: [], lines: [] }
  let bytes = 0

  async function* read({ split, source }: Job['inputs'][number]): AsyncGenerator<unknown[]> {
    const file = split.name
    const lines = new LineIndex(division.rejectsLate && !division.isCarried)
    started.push({ file, recordsBefore: report.read, lines })
    const reader = openSplit(split, orders, job.plugins, {
      source,
      warn: (warning) => report.show(warning, file),
      onBytes: (count) => report.progress((bytes += count), job.bytes),
    })
    try {
      for await (inHand of reader) {
        lines.add(inHand)
        report.read += inHand.records.length
        yield inHand.records
        if (inHand.bad !== undefined) report.reject(locate(inHand.bad, { file }))
        await report.drain()
      }
    } catch (error) {
      throw asFileError(error, 'read', (error as KeyfoldError).file ?? file)
    }
  }

  async function* readAll(): AsyncGenerator<unknown[]> {
    for (const input of job.inputs) yield* read(input)
  }

  function place(error: KeyfoldError): KeyfoldError {
    const number = error.recordNumber ?? 0
    const input = started.findLast(({ recordsBefore }) => recordsBefore < number)
    if (input === undefined) return error
    const index = number - 1 - (report.read - inHand.records.length)
    const line = lineAt(input.lines.runs, number - 1 - input.recordsBefore)
    return locate(observer.complete(error, inHand, index), { file: input.file, line })
  }

  yield* runLinks(job, observer, readAll(), place)
}

/** The rows of the links that an observer watches. `first` may come before them, as their source. */
export async function* runLinks(
  { report, spill, signal }: Job,
  observer: Observer,
  source: AsyncIterable<unknown[]> | unknown[][],
  place: (error: KeyfoldError) => KeyfoldError,
  first: Observer['links'] = [],
): AsyncGenerator<unknown[], void> {
  const onReject = (error: KeyfoldError): void => report.reject(place(error))
  const options = { onReject, onWarning: report.warn, spill, signal }
  for await (const rows of iterateBatches(source, stepOf([...first, ...observer.links]), options)) {
    report.written += rows.length
    yield rows
    await report.drain()
  }
  report.observe(observer.observations())
  report.finish()
}
