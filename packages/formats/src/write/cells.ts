import { formatPath } from '@keyfold/core'
import {
  fieldEntries,
  hasFields,
  isMissing,
  isObject,
  isScalar,
  leavesOf,
  spellLeaf,
  standInFor,
  toJsonText,
  type Fields,
} from '@keyfold/core/internal'

/** A row as fields. One that is no record has the one field `value`. */
export function recordFor(row: unknown): Fields {
  return hasFields(row) && standInFor(row) === row ? row : { value: row }
}

/**
 * A row as named cells. Nested values are flattened to paths, but a field's own name stays as it is,
 * so that a CSV file keeps its header.
 */
export function cellsOf(row: unknown): [name: string, value: unknown][] {
  const record = recordFor(row)
  const fields = fieldEntries(record)
  if (!fields.some(([, value]) => isObject(value))) return fields
  const cells = leavesOf(record, ([name, ...rest]) =>
    spellLeaf(rest, '.', name === '' && rest.length > 0 ? '[""]' : (name as string)),
  )
  // A field named "a.b" beside a nested a.b: only full quoting keeps the two apart.
  const mayClash = fields.some(([name]) => /[.[]/.test(name))
  const clashes = mayClash && new Set(cells.map(([name]) => name)).size < cells.length
  return clashes ? leavesOf(record, formatPath) : cells
}

/** What a cell shows. */
export function cellText(value: unknown): string {
  if (isScalar(value)) return String(value)
  if (isMissing(value)) return ''
  const standIn = isObject(value) ? standInFor(value) : value
  return typeof standIn === 'string' ? standIn : toJsonText(standIn)
}
