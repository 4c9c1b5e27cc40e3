import { agg, KeyfoldError, type Aggregator } from '@keyfold/core'
import {
  definitionOf,
  fieldEntries,
  hasFields,
  isList,
  NOTHING,
  readPath,
  wrongType,
  type Fields,
  type Query,
} from '@keyfold/core/internal'
import { spell } from '../operators/structure.js'
import { checkLength } from '../room.js'
import { ITEMS, NUMBER, TEXT } from '../tree.js'
import {
  anything,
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

/** How to get what SQL's `max(a)` and its like give. `of` is a path. */
export function columnAdvice(aggregator: string, of: string): string {
  return `for the ${aggregator} of a whole column, add it as a field first, with an annotate step: { fields: { ${aggregator}: { ${aggregator}: ${of} } } }`
}

const addends: Parameter<readonly unknown[]> = (argument) => {
  if (isList(argument)) return argument
  const { reason } = wrongType('a list', argument)
  throw new KeyfoldError('wrong-type', `${reason}; ${columnAdvice('sum', '…')}`)
}

function join(items: readonly unknown[], separator: string): string {
  const parts = Array.from(items, spell)
  checkLength(parts.reduce((length, part) => length + part.length + separator.length, 0))
  return parts.join(separator)
}

type Container = readonly unknown[] | Map<unknown, unknown> | Fields

const container: Parameter<Container> = (argument) => {
  if (isList(argument) || argument instanceof Map || hasFields(argument)) return argument
  throw wrongType('an object or a list', argument)
}

function keysOf(whole: Container): unknown[] {
  if (isList(whole) || whole instanceof Map) return [...whole.keys()]
  return fieldEntries(whole).map(([name]) => name)
}

function valuesOf(whole: Container): unknown[] {
  if (isList(whole) || whole instanceof Map)
    return Array.from(whole.values(), (value) => value ?? null)
  return fieldEntries(whole).map(([, value]) => value ?? null)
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
  sum: takes('list', [addends], reduce(agg.sum((item: unknown) => item)), NUMBER),
  min: extreme(agg.min((item: unknown) => item)),
  max: extreme(agg.max((item: unknown) => item)),
  join: takes('list, separator', [list, text], join, TEXT),
  keys: takes('object', [container], keysOf, ITEMS),
  values: takes('object', [container], valuesOf, ITEMS),
  get: takes('value, path', [anything, path], get),
}
