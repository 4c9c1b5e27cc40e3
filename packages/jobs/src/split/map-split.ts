import { NOTHING } from '@keyfold/core/adapter'
import type { Divisible, Link, Piece, Stage } from '@keyfold/core/internal'
import { Gauge, Shuffle, type Extent } from '@keyfold/node/internal'
import type { Division } from './division.js'
import { feedSplit, type SplitResult, type SplitWork } from './feed-split.js'
import { SPLIT_STRIDE } from './ledger.js'

export interface Mapping {
  readonly partitions: number
  /** How many bytes of parts may wait in memory. */
  readonly budget: number
  /** Told after each batch how many parts wait. */
  readonly onParts?: (count: number) => void
}

/** What a split came to, and where its parts lie. */
export interface MapResult extends SplitResult {
  readonly runs: readonly (readonly Extent[])[]
  readonly shared: unknown
}

/** Runs a pipeline's first half over one split, and writes the parts. */
export async function mapSplit(
  division: Division,
  work: SplitWork,
  { partitions, budget, onParts }: Mapping,
): Promise<MapResult> {
  let gathering!: { divisible: Divisible; piece: Piece; shuffle: Shuffle }
  const gather: Link = {
    ...division.gather,
    open(context): Stage {
      const divisible = division.gather.open(context).divisible!
      const piece = divisible.divide(work.index * SPLIT_STRIDE)
      const gauge = new Gauge(() => piece.held(), budget)
      const shuffle = new Shuffle(divisible, work.file, partitions)
      gathering = { divisible, piece, shuffle }
      return {
        push(record) {
          piece.push(record)
          if (gauge.isOver()) shuffle.add(piece.take())
          return NOTHING
        },
      }
    },
  }
  const { before, isCarried, rejectsLate } = division
  const route = isCarried ? { links: before, last: gather } : { links: [...before, gather] }
  const afterBatch = (): void =>
    onParts?.(Math.max(...gathering.piece.held().map(({ count }) => count)))
  const result = await feedSplit(work, { ...route, keepsLines: rejectsLate, afterBatch })
  if (result.hasFailed) return { ...result, runs: [], shared: undefined }

  const { divisible, piece, shuffle } = gathering
  const draining = shuffle.addPausing(piece.take())
  let progress = draining.next()
  for (; progress.done !== true; progress = draining.next()) await work.pause?.()
  return {
    ...result,
    runs: progress.value.map(({ extents }) => extents),
    shared: divisible.shared?.save(),
  }
}
