import type { Reducer } from '../aggregators/aggregator.js'
import { KeyfoldError } from '../error/keyfold-error.js'

/** A reducer that sees each record of its group in turn, and is asked for its result after each. */
export type Sequential<State, Value = unknown> = Omit<Reducer<Value, State>, 'merge'>

/** Fits one into a grouping. `annotate` divides a group's records, never their states. */
export function sequential<State, Value>(reducer: Sequential<State, Value>): Reducer<Value, State> {
  return {
    ...reducer,
    merge() {
      throw new KeyfoldError('bad-state', 'the states of an analytic field cannot be merged')
    },
  }
}

/** Counts the records. */
export function counting(): Reducer {
  return sequential({ create: () => 0, add: (count) => count + 1, result: (count) => count })
}

type Standing = [count: number, rank: number]

/** Is given, for each record, whether it ties with the one before. */
export function ranking(isDense: boolean): Reducer {
  return sequential<Standing, boolean>({
    create: () => [0, 0],
    add: ([count, rank], isTie) => [count + 1, isTie ? rank : (isDense ? rank : count) + 1],
    result: ([, rank]) => rank,
  })
}

/** The last `n + 1` values, in a ring. */
type Ring = [values: unknown[], count: number]

/** Gives the value that came `n` before the last one. */
export function lagging(n: number): Reducer {
  return sequential<Ring, unknown>({
    create: () => [[], 0],
    add(ring, value) {
      ring[0][ring[1]++ % (n + 1)] = value
      return ring
    },
    result: ([values, count]) => (count > n ? values[count % (n + 1)] : null),
  })
}
