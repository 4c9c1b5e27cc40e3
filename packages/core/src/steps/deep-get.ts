import { columnOf, type Columns } from '../engine/field-facts.js'
import { createStep, eachRecord, type Step } from '../engine/step.js'
import { readOptions } from '../option/check.js'
import type { CheckPath } from '../path/check-types.js'
import { compileReader } from '../path/compile-reader.js'
import { orPath, readPath } from '../path/selector.js'
import type { Get, OrElse } from '../path/types.js'

/**
 * Emits the value at a path, or `fallback` where it is missing: one row for each record, at once.
 * Keeps nothing.
 *
 * @example
 * deepGet({ path: 'user.emails[0]', fallback: 'none' })
 */
export function deepGet<T, const P extends string, Fallback = undefined>(
  options:
    (P & CheckPath<T, P>) | { readonly path: P & CheckPath<T, P>; readonly fallback?: Fallback },
): Step<T, OrElse<Get<T, P>, Fallback>> {
  return createStep('deepGet', options, () => {
    const { path, fallback } = readOptions(orPath(options), ['path', 'fallback'])
    const query = readPath('path', path)
    query.mayBeAbsent = fallback !== undefined
    const read = compileReader(query)
    // A cell of a table is no record, and is written under this name.
    const columns = (input: Columns): Columns =>
      input?.includes(columnOf(query)) ? ['value'] : undefined
    const facts = { reads: [query], columns }
    if (fallback === undefined) return eachRecord(facts, read)
    return eachRecord(facts, (record) => {
      const value = read(record)
      return value === undefined ? fallback : value
    })
  })
}
