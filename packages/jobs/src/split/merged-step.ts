import type { Step } from '@keyfold/core'
import { NOTHING } from '@keyfold/core/adapter'
import { inStep, stepOf, type Link, type Stage } from '@keyfold/core/internal'
import {
  type BlockFile,
  mergeRuns,
  readRuns,
  type Run,
  Gauge,
  Overflow,
  type Spilling,
} from '@keyfold/node/internal'
import type { Division } from './division.js'
import type { MapResult } from './map-split.js'

/** Adds the splits' keyless state, such as a pivot's columns, to a stage. Throws if they disagree. */
export function mergeShared(stage: Stage, name: string, results: readonly MapResult[]): Stage {
  inStep(name, () => results.forEach(({ shared }) => stage.divisible!.shared?.merge(shared)))
  return stage
}

/** The second half of a pipeline, which takes no input: it merges the splits' parts here. */
export function mergingStep(
  division: Division,
  results: readonly MapResult[],
  runs: readonly Run[],
  spilling: Spilling,
): Step<never> {
  return secondHalf(division, (open) => {
    const divisible = mergeShared(open(), division.gather.name, results).divisible!
    let overflow: Overflow | undefined
    return {
      flush() {
        const merger = divisible.openMerger()
        const gauge = new Gauge(() => merger.held(), spilling.budget)
        for (const part of readRuns(runs)) {
          merger.merge(part)
          if (gauge.isOver()) (overflow ??= new Overflow(divisible, spilling)).add(merger.take())
        }
        overflow?.add(merger.take())
        return overflow?.finish() ?? divisible.finish(merger.take())
      },
      close: () => overflow?.close(),
    }
  })
}

/** The second half of a pipeline, for parts that are merged and sorted already. */
export function finishingStep(
  division: Division,
  results: readonly MapResult[],
  sorted: readonly Run[],
  scratch: () => BlockFile,
): Step<never> {
  return secondHalf(division, (open) => {
    const divisible = mergeShared(open(), division.gather.name, results).divisible!
    return { flush: () => divisible.finish(mergeRuns(sorted, divisible.compare, scratch)) }
  })
}

function secondHalf(
  { gather, after }: Division,
  source: (open: () => Stage) => Omit<Stage, 'push'>,
): Step<never> {
  const first: Link = {
    ...gather,
    reads: [],
    open: (context) => ({ push: () => NOTHING, ...source(() => gather.open(context)) }),
  }
  return stepOf([first, ...after])
}
