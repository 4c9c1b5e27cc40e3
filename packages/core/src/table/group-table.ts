import type { Reducer } from '../aggregators/aggregator.js'
import { allOf, keysOf, type Held } from '../engine/held.js'
import type { Part } from '../engine/divisible.js'
import { NOTHING } from '../engine/stage.js'
import type { Key } from '../key/key-index.js'
import { RowIndex } from '../key/row-index.js'
import type { Group, Grouping, KeyedValues } from './grouping.js'
import { Ranks } from './ranks.js'

/** From here on the numbers grow in larger steps, which saves copying them. */
const MANY_ROWS = 2 ** 16

const NO_NUMBERS = /* @__PURE__ */ new Float64Array(0)

/**
 * The one keyed table: groups found by key, and listed in first-seen order.
 *
 * Accumulators lie in columns. Those that can be packed share one array of numbers, a row for each
 * key: with thousands of keys, a record then costs one cache miss where objects would cost six.
 */
export class GroupTable {
  /** Gives a key's row. */
  readonly index = new RowIndex()
  private readonly ranks = new Ranks()
  /**
   * For each reducer, a state for each row. If it is packed, only what is no plain number is here,
   * and the column ends at the last row that has any.
   */
  readonly columns: unknown[][]
  numbers = NO_NUMBERS
  nextRank: number
  private readonly grouping: Grouping
  private readonly onNew: ((key: Key, row: number) => void) | undefined

  /** `onNew` sees each new key before it is added, and may throw to reject its record. */
  constructor(grouping: Grouping, firstRank = 0, onNew?: (key: Key, row: number) => void) {
    this.grouping = grouping
    this.columns = grouping.reducers.map(() => [])
    this.onNew = onNew
    this.nextRank = firstRank
  }

  /** The key's row, made now if it is new. */
  open(key: Key): number {
    return this.index.get(key) ?? this.insert(key, this.nextRank)
  }

  /** Throws the reject, if adding the record would clash. */
  check(keyed: KeyedValues): void {
    const row = this.grouping.canClash ? this.index.get(keyed.key) : undefined
    if (row !== undefined) this.grouping.checkAdd(this.groupOf(row), keyed)
  }

  /** Adds values that have been checked. */
  add({ key, values }: KeyedValues): void {
    const row = this.open(key)
    for (let column = 0; column < values.length; column++)
      this.addValue(row, column, values[column])
  }

  addValue(row: number, column: number, value: unknown): void {
    if (value === NOTHING) return
    const { reducers, offsets, width } = this.grouping
    const reducer = reducers[column]!
    const states = this.columns[column]!
    if (reducer.packing === undefined) states[row] = reducer.add(states[row], value)
    else if (typeof value === 'number')
      reducer.packing.add(this.numbers, row * width + offsets[column]!, value)
    else put(states, row, reducer.add(states[row] ?? reducer.create(), value))
  }

  /** Takes in a saved group, or throws the reject and changes nothing. */
  merge(part: Part): void {
    const { grouping, columns } = this
    const later = grouping.load(part)
    const known = this.index.get(part.key)
    if (known !== undefined && grouping.canClash) grouping.checkMerge(this.groupOf(known), later)
    const row = known ?? this.insert(part.key, part.rank)
    grouping.reducers.forEach((reducer, column) => {
      const [states, state] = [columns[column]!, later.states[column]]
      const isFirst =
        known === undefined || (reducer.packing !== undefined && states[row] === undefined)
      put(states, row, isFirst ? state : reducer.merge(states[row], state))
    })
  }

  /** A view of one key's accumulators, for reading only. */
  groupOf(row: number): Group {
    const { reducers } = this.grouping
    const states = new Array<unknown>(reducers.length)
    for (let column = 0; column < reducers.length; column++)
      states[column] = this.stateOf(reducers[column]!, row, column)
    return { key: this.index.keyAt(row), rank: this.ranks.at(row), states }
  }

  *groups(): Generator<Group> {
    for (let row = 0; row < this.index.size; row++) yield this.groupOf(row)
  }

  *parts(): Generator<Part> {
    for (const group of this.groups()) yield this.grouping.save(group)
  }

  save(): Part[] {
    return [...this.parts()]
  }

  held(): Held[] {
    // The system gives the rest of the array no memory until it is written to.
    const used = this.numbers.subarray(0, this.index.size * this.grouping.width)
    return [
      ...keysOf(this.index),
      ...[this.ranks.listed, [used], ...this.columns].map((list) => allOf(list)),
    ]
  }

  private stateOf(reducer: Reducer, row: number, column: number): unknown {
    const states = this.columns[column]!
    const state = row < states.length ? states[row] : undefined
    if (reducer.packing === undefined) return state
    const { offsets, width } = this.grouping
    const packed = reducer.packing.unpack(this.numbers, row * width + offsets[column]!)
    return state === undefined ? packed : reducer.merge(packed, state)
  }

  private insert(key: Key, rank: number): number {
    const { reducers, width } = this.grouping
    const row = this.index.size
    this.onNew?.(key, row)
    this.index.add(key)
    this.ranks.push(rank)
    this.nextRank = Math.max(this.nextRank, rank + 1)
    for (let column = 0; column < reducers.length; column++) {
      const reducer = reducers[column]!
      if (reducer.packing === undefined) this.columns[column]!.push(reducer.create())
    }
    if ((row + 1) * width > this.numbers.length) {
      const numbers = new Float64Array((row + 1) * width * (row < MANY_ROWS ? 2 : 4))
      numbers.set(this.numbers)
      this.numbers = numbers
    }
    return row
  }
}

/** Fills the rows before it first, since V8 turns a list with a wide gap into a slow dictionary. */
function put(states: unknown[], row: number, state: unknown): void {
  while (states.length < row) states.push(undefined)
  states[row] = state
}
