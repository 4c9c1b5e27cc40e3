import {
  loadState,
  resultSoFar,
  saveState,
  type Reducer,
  type Reduction,
} from '../aggregators/aggregator.js'
import type { Part } from '../engine/divisible.js'
import { NOTHING } from '../engine/stage.js'
import type { Warn } from '../error/warning.js'
import type { KeyReader } from '../key/by.js'
import type { Key } from '../key/key-index.js'
import type { Query } from '../path/query.js'

/** One key, and an accumulator for each reduction. */
export interface Group {
  readonly key: Key
  /** Its place in first-seen order. */
  readonly rank: number
  readonly states: unknown[]
}

/** All that a grouping needs of one record, read and checked. */
export interface KeyedValues {
  readonly key: Key
  readonly values: readonly unknown[]
}

/** How records are keyed and reduced. It holds no state, and is shared by all runs of a step. */
export class Grouping {
  readonly keys: KeyReader
  readonly reductions: readonly Reduction[]
  /** Whether a record can be rejected for what came before it, as with `only`. */
  readonly canClash: boolean
  readonly reducers: readonly Reducer[]
  /** How many numbers a table packs for each key, and where each reducer's start. */
  readonly width: number
  readonly offsets: readonly number[]

  constructor(keys: KeyReader, reductions: readonly Reduction[]) {
    this.keys = keys
    this.reductions = reductions
    this.reducers = reductions.map(({ reducer }) => reducer)
    this.canClash = this.reducers.some((reducer) => reducer.clash !== undefined)
    const offsets = []
    let width = 0
    for (const { packing } of this.reducers) {
      offsets.push(width)
      width += packing?.width ?? 0
    }
    this.offsets = offsets
    this.width = width
  }

  get reads(): Query[] {
    return [...this.keys.queries, ...this.reductions.flatMap(({ reads }) => reads)]
  }

  /** Throws to reject the record. */
  read(record: unknown): KeyedValues {
    return {
      key: this.keys.read(record),
      values: this.reductions.map(({ select, accept }) => accept(select(record))),
    }
  }

  create(key: Key, rank: number): Group {
    return { key, rank, states: this.reducers.map((reducer) => reducer.create()) }
  }

  add(group: Group, { values }: KeyedValues): Group {
    const { states } = group
    this.reducers.forEach((reducer, index) => {
      if (values[index] !== NOTHING) states[index] = reducer.add(states[index], values[index])
    })
    return group
  }

  /** Throws the reject, if adding the record to this group would clash. */
  checkAdd(group: Group | undefined, keyed: KeyedValues): void {
    if (!this.canClash || group === undefined) return
    this.checkMerge(group, this.add(this.create(keyed.key, 0), keyed))
  }

  /** Throws the reject, if merging these groups would clash. */
  checkMerge(earlier: Group, later: Group): void {
    this.reducers.forEach((reducer, index) => {
      const clash = reducer.clash?.(earlier.states[index], later.states[index])
      if (clash !== undefined) throw clash
    })
  }

  merge({ states }: Group, later: Group): void {
    this.reducers.forEach((reducer, index) => {
      states[index] = reducer.merge(states[index], later.states[index])
    })
  }

  /** The key's parts, then each reduction's result. A group that is not final may yet be added to. */
  valuesOf({ key, states }: Group, warn?: Warn, isFinal = true): unknown[] {
    const { reducers } = this
    const values = new Array<unknown>(key.length + reducers.length)
    for (let index = 0; index < key.length; index++) values[index] = key[index]
    for (let index = 0; index < reducers.length; index++) {
      const reducer = reducers[index]!
      values[key.length + index] = isFinal
        ? reducer.result(states[index], warn)
        : resultSoFar(reducer, states[index], warn)
    }
    return values
  }

  /** Given a name for each reduction: a function from such a name to the saved form of a new state. */
  emptyStates(names: readonly string[]): (name: string) => unknown {
    return (name) => {
      const reducer = this.reducers[names.indexOf(name)]!
      return saveState(reducer, reducer.create())
    }
  }

  save({ key, rank, states }: Group): Part {
    return {
      key,
      rank,
      state: this.reducers.map((reducer, index) => saveState(reducer, states[index])),
    }
  }

  load({ key, rank, state }: Part): Group {
    const saved = state as unknown[]
    return {
      key,
      rank,
      states: this.reducers.map((reducer, index) => loadState(reducer, saved[index])),
    }
  }
}
