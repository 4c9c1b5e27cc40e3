import { hasFields, type Fields } from '../kind/kinds.js'
import type { Query } from './query.js'
import { readDefinitePath } from './selector.js'

/** One level of a tree: keys, each with a value. */
export type Branch = Fields | Map<unknown, unknown>

export function isBranch(value: unknown): value is Branch {
  return value instanceof Map || hasFields(value)
}

/** The `at` option of a step that works on a tree: the record itself unless given. */
export function readAt(at: unknown): Query {
  return readDefinitePath('at', at ?? '$')
}
