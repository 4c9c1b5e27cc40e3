import { TreeList } from '../collection/tree-list.js'
import type { Sliding } from './aggregator.js'

type Value = number | bigint

/** Whether `a` sorts before `b`. As in a sorted `Float64Array`, -0 comes before 0. */
export function isBelow(a: Value, b: Value): boolean {
  return a < b || (a === 0 && b === 0 && 1 / a < 1 / b)
}

/** Keeps numbers sorted as they come and go, for a result that needs only a few of them by position. */
export function keepingSorted<Kept extends Value>(
  result: (sorted: TreeList<Kept>) => unknown,
): Sliding<Kept, TreeList<Kept>> {
  return {
    create: () => new TreeList(),
    // Equal values stay in the order of their arrival, so the oldest is the first of them.
    add(sorted, value) {
      const position = sorted.countWhile((other) => !isBelow(value, other))
      sorted.insertAt(position, value)
    },
    remove(sorted, oldest) {
      sorted.removeAt(sorted.countWhile((other) => isBelow(other, oldest)))
    },
    result,
  }
}
