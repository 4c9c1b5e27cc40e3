import type { Step } from '@keyfold/core'
import { inStep, NOTHING, stepOf, type Link, type Stage } from '@keyfold/core/internal'
import type { BlockFile } from '../spill/block-file.js'
import { mergeRuns, readRuns, type Run } from '../spill/runs.js'
import { SpillingStage, type Spilling } from '../spill/spilling-stage.js'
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
    const stage = new SpillingStage(
      mergeShared(open(), division.gather.name, results),
      open,
      spilling,
    )
    return {
      flush() {
        for (const part of readRuns(runs)) stage.merge(part)
        return stage.flush()
      },
      close: () => stage.close(),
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
