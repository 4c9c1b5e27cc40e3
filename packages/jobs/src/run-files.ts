import type { KeyfoldError, Spec, Step } from '@keyfold/core'
import { isList, linksOf, stepOf, type Size } from '@keyfold/core/internal'
import type { FileOptions, RecordSource } from '@keyfold/formats'
import type { FormatPlugin } from '@keyfold/formats/plugin'
import { jobRows } from './execute/execute.js'
import type { FileProgress } from './report/report.js'

export interface RunFilesOptions extends FileOptions {
  /** More formats. Parquet and xlsx are known without. */
  readonly plugins?: readonly FormatPlugin[]
  /** How many threads to use. Default: by the size of the files and the number of cores. */
  readonly workers?: number
  /** About how much memory steps may use before they spill to disk. Default: what the heap allows. */
  readonly memory?: Size
  /** Receives each bad line and rejected record, and the job goes on. Without it, the first one fails it. */
  readonly onReject?: (error: KeyfoldError, record: unknown) => void
  /** Receives each guess and doubt. Default: `process.emitWarning`. */
  readonly onWarning?: (message: string) => void
  readonly onProgress?: (progress: FileProgress) => void
  /** Stops the job, and fails the iteration with the signal's reason. */
  readonly signal?: AbortSignal
}

/**
 * Runs a step, or a spec, over files and streams, as the command does. It settles once how they are
 * read, builds only the fields that the step needs, and uses threads and the disk where they help.
 *
 * @example
 * for await (const row of runFiles(['2024.csv', '2025.csv.gz'], step, { workers: 2 })) save(row)
 */
export async function* runFiles<Out = unknown>(
  files: string | URL | readonly RecordSource[],
  step: Step<never, Out> | Spec,
  options: RunFilesOptions = {},
): AsyncGenerator<Out, void, undefined> {
  const { workers, memory, onReject, onWarning, onProgress, signal, ...read } = options
  const inputs = (isList(files) ? files : [files]).map((source) => ({
    source,
  }))
  const items = isList(step) ? step : [stepOf(linksOf(step))]
  const request = { inputs, pipeline: { items }, read, workers, memory, signal }
  yield* jobRows<Out>(request, { onReject, onWarning, onProgress })
}
