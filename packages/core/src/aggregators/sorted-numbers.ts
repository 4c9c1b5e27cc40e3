import type { TreeList } from '../collection/tree-list.js'

type Value = number | bigint

/** Whether `a` sorts before `b`. As in a sorted `Float64Array`, -0 comes before 0. */
export function isBelow(a: Value, b: Value): boolean {
  return a < b || (a === 0 && b === 0 && 1 / a < 1 / b)
}

/** Equal values stay in the order of their arrival. */
export function insertSorted<Kept extends Value>(sorted: TreeList<Kept>, value: Kept): void {
  const position = sorted.countWhile((other) => !isBelow(value, other))
  sorted.insertAt(position, value)
}

/** Removes the first of the values that equal this one, which is the oldest of them. */
export function removeSorted<Kept extends Value>(sorted: TreeList<Kept>, value: Kept): void {
  sorted.removeAt(sorted.countWhile((other) => isBelow(other, value)))
}
