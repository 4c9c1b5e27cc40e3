import type { StateFacts } from '../engine/saved-state.js'
import type { Link } from '../engine/step.js'
import { outlinesOf, splitSteps, type Outline } from './outline.js'

/** A step of the pipeline that a snapshot is opened for. Of a saved step, only the outline is known. */
export interface PresentStep {
  readonly outline: Outline
  readonly links: readonly [Link, ...Link[]]
  readonly state: StateFacts
  readonly inner: readonly Link[]
}

export function presentSteps(links: readonly Link[], outlines = outlinesOf(links)): PresentStep[] {
  return splitSteps(links).map((own, index) => ({
    outline: outlines[index]!,
    links: own,
    state: own.find(({ state }) => state)?.state ?? {},
    inner: own[0].inner ?? [],
  }))
}
