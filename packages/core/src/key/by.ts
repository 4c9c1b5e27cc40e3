import { compile, numbered } from '../codegen/compile.js'
import { whenWarm } from '../codegen/when-warm.js'
import { expected } from '../option/check.js'
import type { Query } from '../path/query.js'
import { readSelector, type Selection } from '../path/selector.js'
import { fieldEntries } from '../record/fields.js'
import { isList, isPlainObject } from '../kind/kinds.js'
import type { Key } from './key-index.js'

/** A `by` option, ready to run. */
export interface KeyReader {
  /** What each part is called in output. */
  readonly names: readonly string[]
  readonly selections: readonly Selection[]
  readonly queries: readonly Query[]
  readonly read: (record: unknown) => Key
}

/** Reads a selector, a list of them, or `{ name: selector }`. */
export function readBy(by: unknown, option = 'by'): KeyReader {
  const isNamed = isPlainObject(by)
  if (!isNamed && !isList(by) && typeof by !== 'string' && typeof by !== 'function') {
    throw expected(option, 'a path or function, a list of them, or { name: selector }', by)
  }
  const named = isNamed ? fieldEntries(by) : undefined
  const selectors = named?.map(([, selector]) => selector) ?? (isList(by) ? by : [by])
  const selections = selectors.map((selector) => readKeySelector(option, selector))
  return {
    names: named?.map(([name]) => name) ?? selections.map(({ query }) => lastName(query)),
    selections,
    queries: selections.flatMap(({ reads }) => reads),
    read: (record) => selections.map(({ read }) => read(record) ?? null),
  }
}

/** {@link KeyReader.read} for a hot loop. In time, each part gets a call site of its own. */
export function keyReading(selections: readonly Selection[]): KeyReader['read'] {
  const plain = (record: unknown): Key => selections.map(({ read }) => read(record) ?? null)
  const parts = selections.map((_, index) => `read${index}(record) ?? null`)
  const scope = numbered(
    'read',
    selections.map(({ read }) => read),
  )
  return whenWarm(plain, () => compile(`(record) => [${parts.join()}]`, scope))
}

/** Reads a selector whose values are compared as keys. */
export function readKeySelector(option: string, selector: unknown): Selection {
  const selection = readSelector(option, selector)
  selection.query.isKey = true
  return selection
}

function lastName(query: Query): string {
  return query.segments.findLast((segment) => typeof segment === 'string') ?? 'key'
}
