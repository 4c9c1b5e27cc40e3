import { fromSpec } from '@keyfold/core'
import { Reader, type ReadSettings, type Split, type Warning } from '@keyfold/formats/internal'
import type { BlockFile } from '@keyfold/node/internal'
import { divide } from './division.js'
import { mapSplit, type MapResult, type MapTask } from './map-split.js'

/** One split's work, as it is sent to a thread. */
export interface SplitTask extends MapTask {
  readonly spec: unknown
  readonly settings: ReadSettings
  readonly split: Split
}

export interface SplitOutcome {
  readonly result: MapResult
  readonly warnings: readonly Warning[]
}

/** `bytesRead` is shared between threads, for the progress bar. */
export async function runSplit(
  task: SplitTask,
  file: BlockFile,
  bytesRead: BigInt64Array,
): Promise<SplitOutcome> {
  const { spec, settings, split } = task
  const warnings: Warning[] = []
  const reader = new Reader(
    split.file,
    settings,
    (warning) => warnings.push(warning),
    split.section,
  )
  reader.onBytes = (count) => Atomics.add(bytesRead, 0, BigInt(count))
  return { result: await mapSplit(divide(fromSpec(spec)), reader, file, task), warnings }
}
