import {
  resultSoFar,
  saveState,
  type Reducer,
  type Reduction,
  type Sliding,
} from '../aggregators/aggregator.js'
import { NOTHING } from '../engine/stage.js'
import { bulkOf } from '../record/bulk.js'
import { sequential, type Sequential } from './sequential.js'

/** The last few values, as a queue made of two stacks. A record without a value stands as `null`. */
interface Values {
  /** The values that leave next, with the oldest last. */
  older: unknown[]
  /** The values that came since. */
  newer: unknown[]
}

type Saved = [older: unknown[], newer: unknown[]]

interface Queue extends Values {
  /** At each position, the state for that value of `older` and all newer ones there. */
  suffixes: unknown[]
  newerState: unknown
}

/**
 * A state larger than this is taken to grow with its values, as a list does. Keeping one for each
 * suffix would take memory by the square of `size`, so the remaining values are added up afresh.
 */
const LARGEST_SUFFIX = 64
const SUFFIXES_PER_WEIGHING = 16

/** Runs a reduction over the last `size` records. */
export function rolling({ reads, select, accept, reducer }: Reduction, size: number): Reduction {
  const { sliding, sizeOfResult } = reducer
  return {
    reads,
    select,
    accept(selected) {
      const value = accept(selected)
      return value === NOTHING ? null : value
    },
    reducer: {
      ...(sliding === undefined
        ? sequential(merging(reducer, size))
        : sequential(removing(sliding, size))),
      sizeOfResult,
    },
  }
}

function save({ older, newer }: Values): Saved {
  return [older, newer]
}

/** Keeps one state, and takes each value out of it as that leaves. */
function removing(sliding: Sliding, size: number): Sequential<Values & { state: unknown }> {
  return {
    create: () => ({ older: [], newer: [], state: sliding.create() }),
    add(queue, value) {
      if (queue.older.length + queue.newer.length === size) {
        if (queue.older.length === 0) [queue.older, queue.newer] = [queue.newer.reverse(), []]
        const oldest = queue.older.pop()
        if (oldest !== null) sliding.remove(queue.state, oldest)
      }
      queue.newer.push(value)
      if (value !== null) sliding.add(queue.state, value)
      return queue
    },
    result: ({ state }) => sliding.result(state),
    save,
    load(saved) {
      const [older, newer] = saved as Saved
      const state = sliding.create()
      for (const value of older.slice().reverse().concat(newer)) {
        if (value !== null) sliding.add(state, value)
      }
      return { older, newer, state }
    },
  }
}

/** Merges a state for each stack. Nothing is subtracted, so any aggregator works, and no rounding error builds up. */
function merging(reducer: Reducer, size: number): Sequential<Queue> {
  const addTo = (state: unknown, value: unknown): unknown =>
    value === null ? state : reducer.add(state, value)

  function suffixesOf(older: readonly unknown[]): unknown[] {
    const suffixes: unknown[] = []
    for (const value of older) {
      const single = addTo(reducer.create(), value)
      const suffix = suffixes.length === 0 ? single : reducer.merge(single, suffixes.at(-1))
      const isWeighed = suffixes.push(suffix) % SUFFIXES_PER_WEIGHING === 0
      if (isWeighed && bulkOf(saveState(reducer, suffix)) > LARGEST_SUFFIX) break
    }
    return suffixes
  }

  function queueOf(older: unknown[], newer: unknown[]): Queue {
    const newerState = newer.reduce(addTo, reducer.create())
    return { older, suffixes: suffixesOf(older), newer, newerState }
  }

  return {
    create: () => queueOf([], []),
    add(before, value) {
      let queue = before
      if (queue.older.length + queue.newer.length === size) {
        if (queue.older.length === 0) queue = queueOf(queue.newer.reverse(), [])
        queue.older.pop()
        if (queue.suffixes.length > queue.older.length) queue.suffixes.pop()
      }
      queue.newer.push(value)
      queue.newerState = addTo(queue.newerState, value)
      return queue
    },
    result({ older, suffixes, newerState }) {
      let state = reducer.create()
      for (let at = older.length - 1; at >= suffixes.length; at--) state = addTo(state, older[at])
      if (suffixes.length > 0) state = reducer.merge(state, suffixes.at(-1))
      return resultSoFar(reducer, reducer.merge(state, newerState))
    },
    save,
    load: (saved) => queueOf(...(saved as Saved)),
  }
}
