import type { Divisible, Merger, Part } from '@keyfold/core/internal'
import type { BlockFile } from './block-file.js'
import { RunWriter, type Run } from './blocks.js'
import { checkFitsHeap, heapAllowance } from './heap.js'
import { addPausing, type Pausing } from './pausing.js'
import { FAN, mergeRuns, Partitioner, readRuns } from './runs.js'
import { weighAll } from './weigh.js'

/** What merging a partition needs. */
export interface Reducing {
  readonly divisible: Divisible
  readonly budget: number
  /** Where intermediate runs go. */
  readonly scratch: () => BlockFile
}

/** After this many rounds, what is still too large is one key. */
const MOST_ROUNDS = 4

/** Parts take at most about this many times their saved size once they are loaded. */
const GROWTH_ON_LOADING = 32

/** Below this, more rounds cost more memory than they save. */
const LEAST_BUDGET = 256 * 1024

/**
 * Merges the parts of one partition, given in the order of their input, into one run in output
 * order. A partition that does not fit the budget is dealt out again, and reduced piece by piece.
 */
export function* reducePartition(
  runs: readonly Run[],
  target: BlockFile,
  reducing: Reducing,
  round = 1,
): Pausing<Run> {
  const merger = reducing.divisible.openMerger()
  const budget = Math.max(reducing.budget, LEAST_BUDGET)
  const blocks = runs.flatMap(({ file, extents }) =>
    extents.map((extent) => ({ file, extents: [extent] })),
  )
  let room = budget
  for (const [index, block] of blocks.entries()) {
    for (const part of readRuns([block])) merger.merge(part)
    yield
    const [, length, deferred = 0] = block.extents[0]!
    room -= (length + deferred) * GROWTH_ON_LOADING
    if (room > 0) continue
    const bytes = weighAll(merger.held(), Math.max(budget, heapAllowance()))
    if (bytes > budget && round < MOST_ROUNDS) {
      return yield* reduceInPieces(merger, blocks.slice(index + 1), target, reducing, round)
    }
    if (bytes > budget) checkFitsHeap(bytes, 'one group')
    room = Math.max(budget - bytes, bytes / 2)
  }
  return yield* writePausing(target, merger.take())
}

function* reduceInPieces(
  merged: Merger,
  unread: readonly Run[],
  target: BlockFile,
  reducing: Reducing,
  round: number,
): Pausing<Run> {
  const { scratch } = reducing
  const partitioner = new Partitioner(scratch(), FAN, round)
  yield* addPausing(partitioner, merged.take())
  yield* addPausing(partitioner, readRuns(unread))
  const pieces = partitioner.finish().filter(({ extents }) => extents.length > 0)
  const nextRound = pieces.length === 1 ? MOST_ROUNDS : round + 1
  const reduced: Run[] = []
  for (const piece of pieces)
    reduced.push(yield* reducePartition([piece], scratch(), reducing, nextRound))
  return yield* writePausing(target, mergeRuns(reduced, reducing.divisible.compare, scratch))
}

function* writePausing(file: BlockFile, parts: Iterable<Part>): Pausing<Run> {
  const writer = new RunWriter(file)
  yield* addPausing(writer, parts)
  return writer.finish()
}
