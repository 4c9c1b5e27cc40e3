import { Reader, type Batch } from '@keyfold/formats/internal'
import type { FormatPlugin } from '@keyfold/formats/plugin'
import type { JobSplit, SplitPlan } from '../plan/plan.js'

export interface SplitReader extends AsyncIterable<Batch> {
  readonly lineCount: number
}

export function openSplit(
  split: JobSplit,
  { settings, keepsGoing }: SplitPlan,
  plugins: readonly FormatPlugin[],
  reading: Pick<ConstructorParameters<typeof Reader>[1], 'warn' | 'source' | 'onBytes'>,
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
