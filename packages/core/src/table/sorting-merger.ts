import type { Merger, Part } from '../engine/divisible.js'
import { allOf } from '../engine/held.js'

/** The merger for parts that only need sorting. */
export function openSortingMerger(compare: (a: Part, b: Part) => number): Merger {
  const parts: Part[] = []
  return {
    merge(part) {
      parts.push(part)
    },
    take: () => parts.splice(0).sort(compare),
    held: () => [allOf(parts)],
  }
}
