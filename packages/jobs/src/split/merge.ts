import { idleContext, inStep, type Divisible, type Part } from '@keyfold/core/internal'
import {
  Gauge,
  IN_MEMORY,
  Overflow,
  readRuns,
  type Run,
  type Spilling,
} from '@keyfold/node/internal'
import type { Division } from '../plan/division.js'
import type { MapResult } from './map-split.js'

/** Gives the rows of a stage that has been divided, from the parts that its pieces made. */
export type Merge = (divisible: Divisible) => Iterable<unknown>

/** Adds the splits' keyless state, such as a pivot's columns, to a stage. Throws if they disagree. */
export function mergeShared(
  divisible: Divisible,
  name: string,
  results: readonly MapResult[],
): void {
  inStep(name, () => {
    for (const { shared, hasFailed } of results) if (!hasFailed) divisible.shared?.merge(shared)
  })
}

/**
 * Whether the splits' results are what one pass would give. They may not be where records are judged
 * by state that all keys share, such as a pivot's columns, since each split knew only its own.
 */
export function canMerge({ before, gather }: Division, results: readonly MapResult[]): boolean {
  if (gather.divides!.hasSharedRule !== true) return true
  const wasJudged = ({ observations }: MapResult): boolean =>
    observations[before.length]!.rejected > 0
  if (results.slice(1).some(wasJudged)) return false
  try {
    mergeShared(gather.open(idleContext(() => {})).divisible!, gather.name, results)
    return true
  } catch {
    return false
  }
}

/** Merges parts on this thread, in memory as far as the budget allows. */
export function* mergeHere(
  divisible: Divisible,
  runs: readonly Run[],
  spilling: Spilling,
): Generator<unknown> {
  const merger = divisible.openMerger()
  const gauge = new Gauge(() => merger.held(), spilling.budget)
  let overflow: Overflow | undefined
  const spill = (parts: Iterable<Part>): Overflow => {
    overflow ??= new Overflow(divisible, spilling)
    overflow.add(parts)
    return overflow
  }
  try {
    for (const part of readRuns(runs)) {
      merger.merge(part)
      if (gauge.isOver()) spill(merger.take())
    }
    yield* overflow === undefined
      ? divisible.finish(merger.take(), IN_MEMORY)
      : spill(merger.take()).finish()
  } finally {
    overflow?.close()
  }
}
