import { agg, KeyfoldError, type Aggregator } from '@keyfold/core'
import {
  definitionOf,
  fieldEntries,
  hasFields,
  isList,
  NOTHING,
  readPath,
  wrongType,
  type Query,
} from '@keyfold/core/internal'
import { spell } from '../operators/structure.js'
import {
  anything,
  checkLength,
  list,
  prepared,
  takes,
  text,
  type Parameter,
  type Signature,
  type Signatures,
} from './signature.js'

/** A descent through the matches of a descent multiplies their number, and so would the next. */
const MOST_MATCHES = 1_000_000

/** What the aggregator gives for the items, so that `sum(xs)` and `agg.sum` cannot differ. */
function reduce(aggregator: Aggregator<unknown>): (items: readonly unknown[]) => unknown {
  const { accept, reducer } = definitionOf(aggregator)
  return (items) => {
    let state = reducer.create()
    for (const item of items) {
      const value = accept(item)
      if (value !== NOTHING) state = reducer.add(state, value)
    }
    return reducer.result(state)
  }
}

function extreme(aggregator: Aggregator<unknown>): Signature {
  const pick = reduce(aggregator)
  return takes('x, …', [anything], (...values) =>
    pick(values.length === 1 && isList(values[0]) ? values[0] : values),
  )
}

function join(items: readonly unknown[], separator: string): string {
  const parts = Array.from(items, spell)
  checkLength(parts.reduce((length, part) => length + part.length + separator.length, 0))
  return parts.join(separator)
}

const entries: Parameter<(readonly [unknown, unknown])[]> = (argument) => {
  if (isList(argument) || argument instanceof Map) return [...argument.entries()]
  if (hasFields(argument)) return fieldEntries(argument)
  throw wrongType('an object or a list', argument)
}

const path = prepared((spelling) => {
  const query = readPath('path', spelling)
  if (
    query.segments.filter((each) => typeof each === 'object' && each.kind === 'descent').length > 1
  )
    throw new KeyfoldError('bad-path', 'a path in get can have only one descent (..)')
  return query
})

function get(value: unknown, query: Query): unknown {
  if (query.isDefinite) return query.read(value)
  const matches: unknown[] = []
  query.forEach(value, (match) => {
    if (matches.push(match) > MOST_MATCHES)
      throw new KeyfoldError('too-large', 'the path has more than 1,000,000 matches')
  })
  return matches
}

export const LISTS: Signatures = {
  sum: takes('list', [list], reduce(agg.sum((item: unknown) => item))),
  min: extreme(agg.min((item: unknown) => item)),
  max: extreme(agg.max((item: unknown) => item)),
  join: takes('list, separator', [list, text], join),
  keys: takes('object', [entries], (pairs) => pairs.map(([key]) => key)),
  values: takes('object', [entries], (pairs) => pairs.map(([, value]) => value ?? null)),
  get: takes('value, path', [anything, path], get),
}
