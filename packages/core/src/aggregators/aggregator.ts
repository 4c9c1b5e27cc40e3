import { NOTHING } from '../engine/stage.js'
import { locate, type KeyfoldError } from '../error/keyfold-error.js'
import type { Warn } from '../error/warning.js'
import { expected, inStep } from '../option/check.js'
import type { Query } from '../path/query.js'
import { readSelector, selectRecord, type Selection } from '../path/selector.js'
import { isMissing, isObject } from '../kind/kinds.js'

/** Sums up the records of a group, of type `In`, in one value of type `Result`. */
export interface Aggregator<in In, out Result = unknown> {
  /** Not for use outside Keyfold. */
  readonly '~aggregator': { readonly types?: (record: In) => Result }
}

/** The arithmetic of an aggregator. `add` and `merge` may change their first state, and never throw. */
export interface Reducer<Value = unknown, State = unknown> {
  create(): State
  add(state: State, value: Value): State
  merge(earlier: State, later: State): State
  /**
   * Shares nothing with the state that a later `add` could change. `warn` is told if the result
   * cannot say all that the state knows.
   */
  result(state: State, warn?: Warn): unknown
  /** For a reducer whose `result` cannot promise that: a result that is safe while adding goes on. */
  detachedResult?(state: State): unknown
  /** The state as data for the codec, if it is not that already. */
  save?(state: State): unknown
  load?(saved: unknown): State
  /** The reject for two states that must not be merged, if these are such. */
  clash?(earlier: State, later: State): KeyfoldError | undefined
  readonly packing?: Packing<State>
  /** A twin for when a result follows each `add`, if `result` is slow. Its saved form is the same. */
  readonly running?: Reducer<Value>
  /** For a result over the last few values, if states are too large to merge for each. */
  readonly sliding?: SlidingForm
  /** How a live view takes any value out again. Without this or `sliding`, it starts the group afresh. */
  readonly removal?: RemovalForm
  /** If each result is a new value that may grow with the state: about how many bytes one takes. */
  readonly sizeOfResult?: (result: unknown) => number
}

/** Which {@link Sliding} gives a reducer's result. It is data, so that only `annotate` bundles their code. */
export type SlidingForm =
  | { readonly keeps: 'sorted values' | 'sorted values for a sketch'; readonly p: number }
  | { readonly keeps: 'occurrences' | 'registers' }

/** What a live view keeps for a reducer. This is data too, so that only `live` bundles the code. */
type RemovalForm =
  | { readonly keeps: 'count' | 'sum' | 'decimal sum' }
  | { readonly keeps: 'extreme' | 'end'; readonly sign: 1 | -1 }
  | { readonly keeps: 'squares'; readonly finish: (variance: number) => number }
  | { readonly keeps: 'own state'; readonly remove: (state: never, value: never) => unknown }

/** A form of a state from which the oldest value can be taken out again, and leaves no trace. */
export interface Sliding<Value = unknown, State = unknown> {
  create(): State
  add(state: State, value: Value): void
  remove(state: State, oldest: Value): void
  result(state: State): unknown
}

/**
 * A second form of a state, as a few numbers that start at zero, for values that are plain numbers.
 * Only for reducers to which the order of values means nothing, and whose `merge` leaves `later` alone.
 */
export interface Packing<State> {
  readonly width: number
  add(numbers: Float64Array, at: number, value: number): void
  unpack(numbers: Float64Array, at: number): State
}

/**
 * An aggregator in two phases. Reading a record can fail and changes nothing; reducing changes
 * state and cannot fail. That is how a rejected record leaves every accumulator untouched.
 */
export interface Reduction {
  readonly reads: readonly Query[]
  readonly select: (record: unknown) => unknown
  /** Turns what was selected into the value to add, or into `NOTHING`. Throws to reject. */
  readonly accept: (selected: unknown) => unknown
  /** Whether `accept` gives back any number but `NaN` as it is, so that fast code can skip it. */
  readonly takesNumbers?: boolean
  /** Whether it comes from `defineAggregator`. */
  readonly isOwn?: boolean
  readonly reducer: Reducer
}

/** A reduction with the name and argument that a spec gives it. */
export interface NamedReduction extends Reduction {
  readonly name: string
  readonly argument: unknown
}

/** Builds an aggregator, naming it in any option error. The result fits every `Aggregator` type. */
export function createAggregator(
  name: string,
  argument: unknown,
  build: () => Reduction,
): Aggregator<unknown, never> {
  const content = { types: undefined, definition: { ...inStep(name, build), name, argument } }
  const aggregator = { '~aggregator': Object.freeze(content), '~spec': { name, argument } }
  return Object.freeze(aggregator)
}

/** An `accept` that skips missing and `null` values, and names the path when `convert` throws. */
export function acceptValues(
  { path }: Selection,
  convert?: (value: unknown) => unknown,
): Reduction['accept'] {
  if (convert === undefined) return (value) => value ?? NOTHING
  return (value) => {
    try {
      return isMissing(value) ? NOTHING : convert(value)
    } catch (thrown) {
      throw locate(thrown, { path })
    }
  }
}

/** Reduces the selected values, skipping missing and `null` ones. */
export function overValues<Value>(
  selection: Selection,
  reducer: Reducer<Value>,
  convert?: (value: unknown) => Value,
): Reduction {
  const accept = acceptValues(selection, convert)
  return { reads: selection.reads, select: selection.read, accept, reducer }
}

/** {@link overValues} for a `convert` that leaves numbers as they are. */
export function overNumbers<Value>(
  selector: unknown,
  reducer: Reducer<Value>,
  convert: (value: unknown) => Value,
): Reduction {
  return { ...overValues(readSelector('of', selector), reducer, convert), takesNumbers: true }
}

/** The selector, or the record itself if there is none. */
export function readOptionalSelector(selector: unknown, option = 'of'): Selection {
  return selector === undefined ? selectRecord() : readSelector(option, selector)
}

export function isAggregator(value: unknown): value is Aggregator<never> {
  return isObject(value) && '~aggregator' in value
}

export function definitionOf(aggregator: Aggregator<never>): NamedReduction {
  return (aggregator['~aggregator'] as { definition: NamedReduction }).definition
}

export function readAggregator(option: string, value: unknown): NamedReduction {
  if (!isAggregator(value)) throw expected(option, 'an aggregator, such as agg.count()', value)
  return definitionOf(value)
}

/** The reduction to use where a result follows each record. */
export function forRunning(reduction: Reduction): Reduction {
  const { running } = reduction.reducer
  return running === undefined ? reduction : { ...reduction, reducer: running }
}

/** The result of a state that may yet be added to, as under `running`. It never changes afterwards. */
export function resultSoFar(reducer: Reducer, state: unknown, warn?: Warn): unknown {
  return reducer.detachedResult === undefined
    ? reducer.result(state, warn)
    : reducer.detachedResult(state)
}

/** The saved form of a reducer's state. */
export function saveState(reducer: Reducer, state: unknown): unknown {
  return reducer.save === undefined ? state : reducer.save(state)
}

export function loadState(reducer: Reducer, saved: unknown): unknown {
  return reducer.load === undefined ? saved : reducer.load(saved)
}
