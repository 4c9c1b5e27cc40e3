import { NOTHING } from '@keyfold/core/adapter'
import type { Link, Stage } from '@keyfold/core/internal'
import { Gauge, Shuffle, type Extent, type Run } from '@keyfold/node/internal'
import type { Division } from './division.js'
import { feedSplit, type SplitResult, type SplitWork } from './feed-split.js'
import { SPLIT_STRIDE } from './ledger.js'

export interface Mapping {
  readonly partitions: number
  /** How many bytes of parts may wait in memory. */
  readonly budget: number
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
  { partitions, budget }: Mapping,
): Promise<MapResult> {
  let finish!: () => { runs: Run[]; shared: unknown }
  const gather: Link = {
    ...division.gather,
    open(context): Stage {
      const divisible = division.gather.open(context).divisible!
      const piece = divisible.divide(work.index * SPLIT_STRIDE)
      const gauge = new Gauge(() => piece.held(), budget)
      const shuffle = new Shuffle(divisible, work.file, partitions)
      finish = () => ({ runs: shuffle.add(piece.take()), shared: divisible.shared?.save() })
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
  const result = await feedSplit(work, { ...route, keepsLines: rejectsLate })
  const { runs, shared } = result.hasFailed ? { runs: [], shared: undefined } : finish()
  return { ...result, runs: runs.map(({ extents }) => extents), shared }
}
