import type { KeyfoldError, Step } from '@keyfold/core'
import { linksOf, locate, stepOf } from '@keyfold/core/internal'
import { asFileError, Reader } from '@keyfold/formats/internal'
import { iterateBatches } from '@keyfold/iter'
import { describeUnmatched, PathWatch, type Sighting } from '@keyfold/jobs/internal'
import { say, warn } from '../output/messages.js'
import { bytesProgress } from '../output/progress.js'
import type { Job } from './job.js'

const STANDARD_INPUT = 'standard input'

/** Runs the whole pipeline on this thread. */
export function runHere(job: Job): AsyncIterable<unknown[], void> {
  let bytes = 0
  let current = { file: '', lines: [] as number[], recordsBefore: 0 }
  job.progress = () =>
    job.bytes === undefined && bytes < 1e6 ? undefined : bytesProgress(bytes, job.bytes)

  async function* batchesOf(name: string): AsyncGenerator<unknown[]> {
    const file = name === '-' ? STANDARD_INPUT : name
    if (name === '-' && process.stdin.isTTY) say('note', 'reading standard input; Ctrl-D ends it')
    const reader = new Reader(name === '-' ? process.stdin : name, job.settings, (warning) =>
      job.show(warning, file),
    )
    reader.onBytes = (count) => (bytes += count)
    try {
      for await (const { records, lines, bad } of reader) {
        current = { file, lines, recordsBefore: current.recordsBefore + current.lines.length }
        yield records
        if (bad !== undefined) job.rejects.add(locate(bad, { file }))
        await job.rejects.flush()
      }
    } catch (error) {
      throw asFileError(error, 'read', (error as KeyfoldError).file ?? file)
    }
  }

  async function* batches(): AsyncGenerator<unknown[]> {
    for (const name of job.files) yield* batchesOf(name)
  }

  return runSteps(job, job.step, batches(), [], (error) => {
    const line = current.lines[(error.recordNumber ?? 0) - current.recordsBefore - 1]
    return line === undefined ? error : locate(error, { file: current.file, line })
  })
}

/** The rows of a step. At the end, it warns of paths that matched nothing, here or in `earlier` steps. */
export async function* runSteps(
  job: Job,
  step: Step<never>,
  source: AsyncIterable<unknown[]> | unknown[][],
  earlier: readonly Sighting[],
  place: (error: KeyfoldError) => KeyfoldError = (error) => error,
): AsyncGenerator<unknown[]> {
  const watch = new PathWatch()
  const onReject = (error: KeyfoldError): void => job.rejects.add(place(error))
  for await (const rows of iterateBatches(source, stepOf(watch.watch(linksOf(step))), {
    onReject,
    spill: job.spill,
  })) {
    yield rows
    await job.rejects.flush()
  }
  describeUnmatched([...earlier, ...watch.sightings()]).forEach(warn)
}
