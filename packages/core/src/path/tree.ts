import { wrongType } from '../error/describe.js'
import { hasFields, isMissing, type Fields } from '../kind/kinds.js'
import { Draft } from './draft.js'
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

/** The record with the tree at `at` replaced. One that has no tree there passes unchanged. */
export function replaceTree(
  record: unknown,
  at: Query,
  replace: (tree: Branch) => unknown,
): unknown {
  const tree = at.read(record)
  if (isMissing(tree) && at.segments.length > 0) return record
  if (!isBranch(tree)) throw wrongType('an object or a Map', tree, at.text)
  const draft = new Draft(record)
  draft.set(at.locate(record), replace(tree))
  return draft.finish()
}
