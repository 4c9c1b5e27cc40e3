import type { Spec } from '@keyfold/core'
import type { FormatPlugin } from '@keyfold/formats/plugin'
import { Reader, type Batch, type ReadContext, type Split } from '@keyfold/formats/internal'
import type { Observing } from '../watch/observer.js'

/** A split of a job's input. */
export interface JobSplit extends Split {
  /** For a join: each record comes as the only field of an object, under this name. */
  readonly side?: 'left' | 'right'
}

/** How every split of a job is to be read and watched. It is plain data. */
export interface Orders extends Observing {
  readonly settings: ReadContext['settings']
  /** Whether to go on after a reject. */
  readonly keepsGoing: boolean
}

/** All that a thread or a cluster worker is told of a job. It is plain data. */
export interface Assignment extends Orders {
  /** The pipeline, as far as it runs on splits. */
  readonly spec: Spec
}

export interface SplitReader extends AsyncIterable<Batch> {
  readonly lineCount: number
}

export function openSplit(
  split: JobSplit,
  { settings, keepsGoing }: Orders,
  plugins: readonly FormatPlugin[],
  reading: Pick<ReadContext, 'warn' | 'source' | 'onBytes'>,
): SplitReader {
  const reader = new Reader(split, { ...reading, settings, plugins, needsWhole: keepsGoing })
  const { side } = split
  if (side === undefined) return reader
  const wrap: (record: unknown) => unknown =
    side === 'left' ? (left) => ({ left }) : (right) => ({ right })
  return {
    get lineCount() {
      return reader.lineCount
    },
    async *[Symbol.asyncIterator]() {
      for await (const batch of reader) yield { ...batch, records: batch.records.map(wrap) }
    },
  }
}
