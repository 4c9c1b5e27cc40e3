import { readKeySelector } from '../key/by.js'
import { KeyIndex, type Keyed } from '../key/key-index.js'
import { keyText } from '../key/key-text.js'
import { isObject } from '../kind/kinds.js'
import type { CheckSelector, Selector } from '../path/check-types.js'
import { createAggregator, overValues, type Aggregator, type Reducer } from './aggregator.js'
import { sizeOfList } from './list.js'
import type { Present } from './types.js'

interface Distinct {
  readonly index: KeyIndex<Keyed>
  readonly values: unknown[]
}

function create(): Distinct {
  return { index: new KeyIndex(), values: [] }
}

function add(state: Distinct, value: unknown): Distinct {
  const key = [value]
  if (state.index.get(key) === undefined) {
    state.index.add({ key })
    state.values.push(value)
  }
  return state
}

function distinct(result: (values: unknown[]) => unknown): Reducer<unknown, Distinct> {
  return {
    create,
    add,
    merge: (earlier, later) => later.values.reduce(add, earlier),
    result: ({ values }) => result(values),
    save: ({ values }) => values,
    load: (saved) => (saved as unknown[]).reduce(add, create()),
  }
}

/** A cyclic value has to be refused while the record can still be rejected. */
function checkComparable(value: unknown): unknown {
  if (isObject(value)) keyText(value)
  return value
}

/** The different values, compared as keys are, in first-seen order. Keeps each once. */
export function set<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S>,
): Aggregator<T, Present<T, S>[]> {
  const reducer = { ...distinct((values) => values.slice()), sizeOfResult: sizeOfList }
  return createAggregator('set', of, () =>
    overValues(readKeySelector('of', of), reducer, checkComparable),
  )
}

/** How many different values there are, exactly. Keeps each once. */
export function countDistinct<T, const S extends Selector<T>>(
  of: S & CheckSelector<T, S>,
): Aggregator<T, number> {
  const reducer: Reducer = {
    ...distinct((values) => values.length),
    sliding: { keeps: 'occurrences' },
  }
  return createAggregator('countDistinct', of, () =>
    overValues(readKeySelector('of', of), reducer, checkComparable),
  )
}
