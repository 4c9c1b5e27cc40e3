import type { Definitions } from '@keyfold/core'
import { NOTHING } from '@keyfold/core/adapter'
import { linksOf, type Divisible, type Link, type Piece, type Stage } from '@keyfold/core/internal'
import { Gauge, Shuffle, type Extent } from '@keyfold/node/internal'
import { buildPipeline } from '../pipeline/build-pipeline.js'
import { divide, linksOnSplits, type Division } from '../plan/division.js'
import type { WorkerPlan } from '../plan/plan.js'
import type { Observer } from '../report/observer.js'
import { feedSplit, type SplitResult, type SplitWork } from './feed-split.js'
import { SPLIT_STRIDE } from './split-offsets.js'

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

/** The first half of the pipeline, as a thread or a cluster worker builds it again. */
export async function divisionOf(
  { spec }: WorkerPlan,
  definitions?: Definitions,
): Promise<Division> {
  return divide(linksOf(await buildPipeline({ items: spec, definitions })))
}

/** Runs a pipeline's first half over one split, and writes the parts. */
export async function mapSplit(
  division: Division,
  work: SplitWork,
  { partitions, budget, onParts }: Mapping,
): Promise<MapResult> {
  let gathering!: { divisible: Divisible; piece: Piece; shuffle: Shuffle }
  const dividing = (gather: Link): Link => ({
    ...gather,
    open(context): Stage {
      const divisible = gather.open(context).divisible!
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
  })
  const { before, gather, rejectsLate } = division
  const connect = (observer: Observer): Link[] => [
    ...observer.links.slice(0, before.length),
    dividing(observer.links[before.length] ?? observer.carrying(gather)),
  ]
  const route = { links: linksOnSplits(division), connect }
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
