import type { Watcher } from '@keyfold/core/internal'
import { partsIn, type Part } from '../syntax/part.js'
import { arithmeticProbes } from './arithmetic.js'
import { comparisonsIn } from './comparisons.js'
import { contradictionProbes } from './contradictions.js'
import { dateProbes, formatProbes } from './dates.js'
import { emptyTextProbes } from './empty-text.js'
import { quotedNameProbes, unreachableProbes } from './fixed-results.js'
import { ProbeWatcher } from './probe.js'
import { textOrderProbes } from './text-order.js'
import { kindProbes, refuseUnlikeKinds } from './unlike-kinds.js'

/**
 * Finds the parts of an expression that would give no rows, or a wrong value, and no error. It
 * refuses those that no input could make right. For the others it gives watchers, if there are any.
 */
export function watchersFor(text: string, whole: Part): (() => Watcher[]) | undefined {
  const parts = partsIn(whole)
  const comparisons = comparisonsIn(parts)
  refuseUnlikeKinds(text, comparisons)
  const probes = [
    ...parts.flatMap(quotedNameProbes),
    ...comparisons.flatMap(unreachableProbes),
    ...contradictionProbes(parts, comparisons),
    ...emptyTextProbes(parts, comparisons),
    ...kindProbes(parts, comparisons),
    ...dateProbes(comparisons),
    ...comparisons.flatMap(textOrderProbes),
    ...parts.flatMap(formatProbes),
    ...parts.flatMap(arithmeticProbes),
  ]
  return probes.length === 0 ? undefined : () => probes.map((probe) => new ProbeWatcher(probe))
}
