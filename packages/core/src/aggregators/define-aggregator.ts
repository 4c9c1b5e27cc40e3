import { KeyfoldError, messageOf } from '../error/keyfold-error.js'
import { readFunction, readOptions, readText } from '../option/check.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import { bulkOf } from '../record/bulk.js'
import {
  createAggregator,
  overValues,
  readOptionalSelector,
  type Aggregator,
  type Reducer,
} from './aggregator.js'
import { detach } from './detach.js'

/** About what one value takes in the copy of a result. */
const BYTES_PER_VALUE = 16

/** What an aggregator of your own does. It never sees missing or `null` values. */
export interface AggregatorDefinition<Value, State, Result> {
  /** Checks or converts a value. Throw here to reject the record: no accumulator has seen it yet. */
  accept?(value: unknown): Value
  create(): State
  /** Returns the new state, which may be the old one, changed. */
  add(state: State, value: Value): State
  /**
   * Undoes the `add` of any earlier value, so that `live` need not work the whole group out again.
   * Give it only if the order of values means nothing to the result.
   */
  remove?(state: State, value: Value): State
  /** Joins the states of two stretches of input. Spilling, threads and sessions rest on it. */
  merge(earlier: State, later: State): State
  /**
   * May be the state itself, or a part of it: under `running`, each row gets a copy. Only an
   * instance of your own class inside the result is not copied, so `add` must not change that.
   */
  result(state: State): Result
  /** Needed only if the state is not plain data, dates, bigints, `Map`s and `Set`s. */
  save?(state: State): unknown
  load?(saved: unknown): State
}

/**
 * Makes an aggregator of your own. Like the built-in ones, it takes a selector, or none for the
 * record itself.
 *
 * @example
 * const product = defineAggregator('product', {
 *   create: () => 1,
 *   add: (state, value: number) => state * value,
 *   merge: (earlier, later) => earlier * later,
 *   result: (state) => state,
 * })
 */
export function defineAggregator<Value, State, Result>(
  name: string,
  definition: AggregatorDefinition<Value, State, Result>,
): <T, const S extends Selector<T> = Selector<T>>(
  of?: S & CheckSelector<T, S>,
) => Aggregator<T, Result> {
  readText('name', name)
  const required = ['create', 'add', 'merge', 'result'] as const
  const given = readOptions(definition, [...required, 'accept', 'remove', 'save', 'load'])
  const needsBoth = given.save !== undefined || given.load !== undefined
  for (const method of needsBoth ? [...required, 'save' as const, 'load' as const] : required) {
    readFunction(method, given[method])
  }
  if (given.remove !== undefined) readFunction('remove', given.remove)
  const reducer: Reducer<Value, State> = {
    ...definition,
    create: failRunOnThrow(`${name}.create`, definition.create.bind(definition)),
    add: failRunOnThrow(`${name}.add`, definition.add.bind(definition)),
    merge: failRunOnThrow(`${name}.merge`, definition.merge.bind(definition)),
    result: failRunOnThrow(`${name}.result`, (state: State) => definition.result(state)),
    removal: definition.remove && {
      keeps: 'own state',
      remove: failRunOnThrow(`${name}.remove`, definition.remove.bind(definition)),
    },
    sizeOfResult: (result) => BYTES_PER_VALUE * bulkOf(result),
    detachedResult(state) {
      const result = reducer.result(state)
      // Only `save` and `load` can copy a state that has private fields.
      if (result !== state || reducer.load === undefined) return detach(result, state)
      return reducer.load(detach(reducer.save!(state)))
    },
  }
  const accept = definition.accept?.bind(definition)
  return (of) =>
    createAggregator(name, of, () => ({
      ...overValues(readOptionalSelector(of), reducer, accept),
      isOwn: true,
    }))
}

/** Other accumulators may have taken the record by then, so it is too late to reject it. */
function failRunOnThrow<Args extends unknown[], Result>(
  label: string,
  method: (...args: Args) => Result,
): (...args: Args) => Result {
  return (...args) => {
    try {
      return method(...args)
    } catch (cause) {
      const reason = `${label} threw: ${messageOf(cause)} (to reject a record instead, throw from accept)`
      throw new KeyfoldError('bad-state', reason, { cause })
    }
  }
}
