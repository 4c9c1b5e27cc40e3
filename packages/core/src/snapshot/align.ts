import { blockingChange } from './blocking-change.js'
import { differencesOf, type Outline } from './outline.js'
import type { PresentStep } from './present-step.js'

/** A step's place in the saved pipeline and in the present one. It lacks one if it was added or removed. */
export interface Pairing {
  readonly was?: number
  readonly is?: number
}

interface Alignment {
  readonly score: number
  readonly pairings: readonly Pairing[]
}

/** Pairs the steps of two pipelines, in order, as a diff does, so that the most state is kept. */
export function align(
  saved: readonly Outline[],
  present: readonly PresentStep[],
): readonly Pairing[] {
  const known = new Map<string, Alignment>()

  function best(was: number, is: number): Alignment {
    const [before, after] = [saved[was], present[is]]
    if (before === undefined && after === undefined) return { score: 0, pairings: [] }
    const place = `${was} ${is}`
    if (known.has(place)) return known.get(place)!
    const choices: Alignment[] = []
    if (before !== undefined && before.name === after?.outline.name) {
      choices.push(prepend({ was, is }, likeness(before, after), best(was + 1, is + 1)))
    }
    if (before !== undefined) choices.push(prepend({ was }, 0, best(was + 1, is)))
    if (after !== undefined) choices.push(prepend({ is }, 0, best(was, is + 1)))
    const chosen = choices.reduce((first, other) => (other.score > first.score ? other : first))
    known.set(place, chosen)
    return chosen
  }

  return best(0, 0).pairings
}

function prepend(pairing: Pairing, score: number, rest: Alignment): Alignment {
  return { score: score + rest.score, pairings: [pairing, ...rest.pairings] }
}

/** State that can be carried counts most. State that cannot is still paired, to be refused by name. */
function likeness(saved: Outline, present: PresentStep): number {
  const closeness = 1 + 2 / (1 + differencesOf(saved, present.outline).length)
  if (!saved.keepsState) return closeness
  return closeness + (blockingChange(saved, present) === undefined ? 1e6 : 1e3)
}
