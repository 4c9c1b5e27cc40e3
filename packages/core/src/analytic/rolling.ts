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
import { slidingFor } from './sliding.js'

/** The last few values, as a queue made of two stacks. A record without a value stands as `null`. */
interface Values {
  /** The values that leave next, with the oldest last. */
  older: unknown[]
  /** The values that came since. */
  newer: unknown[]
}

type Saved = [older: unknown[], newer: unknown[]]

/** A suffix is the state for one value of `older` and all newer ones there. */
interface Queue extends Values {
  /** For each whole block of `older` but the one that leaves next: its last suffix. */
  marks: unknown[]
  /** The suffix at each position after those blocks. */
  suffixes: unknown[]
  newerState: unknown
}

/** Suffixes are made a block at a time. All at once, they would take many times the room of the values. */
const BLOCK = 4096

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
        : sequential(removing(slidingFor(sliding), size))),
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

  // Of the states that may grow, all that come here have a result that may grow too.
  const isLarge = (suffix: unknown): boolean =>
    reducer.sizeOfResult !== undefined && bulkOf(saveState(reducer, suffix)) > LARGEST_SUFFIX

  /** Makes the suffixes of the block after the marks. Returns whether it has made a whole block. */
  function fillBlock(queue: Queue): boolean {
    const { older, marks } = queue
    const suffixes: unknown[] = (queue.suffixes = [])
    const start = marks.length * BLOCK
    for (let at = start; at < Math.min(older.length, start + BLOCK); at++) {
      const single = addTo(reducer.create(), older[at])
      const suffix =
        at === 0 ? single : reducer.merge(single, (at === start ? marks : suffixes).at(-1))
      const isWeighed = suffixes.push(suffix) % SUFFIXES_PER_WEIGHING === 0
      if (isWeighed && isLarge(suffix)) return false
    }
    return suffixes.length === BLOCK
  }

  function queueOf(older: unknown[], newer: unknown[]): Queue {
    const newerState = newer.reduce(addTo, reducer.create())
    const queue: Queue = { older, marks: [], suffixes: [], newer, newerState }
    while (fillBlock(queue) && covered(queue) < older.length)
      queue.marks.push(queue.suffixes.at(-1))
    return queue
  }

  function dropOldest(queue: Queue): void {
    queue.older.pop()
    if (covered(queue) > queue.older.length) queue.suffixes.pop()
    if (queue.suffixes.length > 0 || queue.marks.length === 0) return
    queue.marks.pop()
    fillBlock(queue)
  }

  return {
    create: () => queueOf([], []),
    add(before, value) {
      let queue = before
      if (queue.older.length + queue.newer.length === size) {
        if (queue.older.length === 0) queue = queueOf(queue.newer.reverse(), [])
        dropOldest(queue)
      }
      queue.newer.push(value)
      queue.newerState = addTo(queue.newerState, value)
      return queue
    },
    result(queue, warn) {
      const { older, suffixes, newerState } = queue
      let state = reducer.create()
      for (let at = older.length - 1; at >= covered(queue); at--) state = addTo(state, older[at])
      if (suffixes.length > 0) state = reducer.merge(state, suffixes.at(-1))
      return resultSoFar(reducer, reducer.merge(state, newerState), warn)
    },
    save,
    load: (saved) => queueOf(...(saved as Saved)),
  }
}

/** How many values of `older` the last suffix stands for. */
function covered({ marks, suffixes }: Queue): number {
  return marks.length * BLOCK + suffixes.length
}
