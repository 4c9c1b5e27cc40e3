import { detach } from '../aggregators/detach.js'
import { compileProjection } from '../codegen/builder.js'
import { taughtTypeOf } from '../instance/classes.js'
import { meaningOf } from '../instance/meaning.js'
import { hasFields, isObject, isPlainObject, type Fields } from '../kind/kinds.js'
import { hasChild } from '../path/child.js'
import { compileReader } from '../path/compile-reader.js'
import { Query } from '../path/query.js'
import { copyRecord } from '../record/copy.js'
import { fieldEntries, notedOrder, putField, recordOf } from '../record/fields.js'

/** Unread fields are put back only down to this depth, which also stops at a cycle. */
const DEEPEST_SUGGESTED = 4

export type Copy = (row: unknown) => unknown

/** A row that no later change to the original reaches. Instances inside it are taken never to change. */
export function copyRow(row: unknown): unknown {
  if (!isObject(row)) return row
  if (!isPlainObject(row)) return detach(row, isValue(row) ? undefined : row)
  // Most rows are flat, and need none of what `detach` does about cycles.
  const copy = notedOrder(row) === undefined ? { ...row } : copyRecord(row)
  for (const name in copy) {
    if (isObject(copy[name])) putField(copy, name, detach(copy[name]))
  }
  return copy
}

/** The same for a row of the result. An instance with methods stays itself, as they may need its private fields. */
export function copyResult(row: unknown): unknown {
  return !isPlainObject(row) && hasFields(row) && hasMethods(row) ? row : copyRow(row)
}

export function hasMethods(instance: object): boolean {
  const prototype = Object.getPrototypeOf(instance) as object
  return Reflect.ownKeys(prototype).length > 1 || !isPlainObject(prototype)
}

/** Whether an instance stands for one value, as a decimal does, and is no record. */
export function isValue(instance: object): boolean {
  return meaningOf(instance) !== undefined || taughtTypeOf(instance) !== undefined
}

/** Copies only these fields of a row, each given as the names that lead to it. */
export function copyingOnly(paths: readonly (readonly string[])[]): Copy {
  if (paths.some((path) => path.length === 0)) return (value) => detach(value)
  const names = [...new Set(paths.map(([name]) => name!))]
  const readers = names.map((name) => {
    const read = compileReader(new Query([name]))
    const copy = copyingOnly(paths.filter(([first]) => first === name).map((path) => path.slice(1)))
    return (row: Fields): unknown => {
      const value = read(row)
      return isObject(value) ? copy(value) : value
    }
  })
  const project = compileProjection(names, readers)
  return (row) => {
    if (!hasFields(row)) return detach(row)
    const copy = project(row)
    // A condition can tell a field that holds `undefined` from one that is not there.
    if (Object.keys(copy).length < names.length) {
      const lacking = names.filter((name) => !Object.hasOwn(copy, name) && hasChild(row, name))
      for (const name of lacking) putField(copy, name, undefined)
    }
    return copy
  }
}

/** Such a copy with the row's other fields put back. No step reads those, so they need no copying. */
export function withUnread(kept: unknown, row: unknown, depth = 0): unknown {
  if (!isPlainObject(kept) || !isPlainObject(row) || depth > DEEPEST_SUGGESTED) return kept
  const own = fieldEntries(kept).map(
    ([name, value]) => [name, withUnread(value, row[name], depth + 1)] as const,
  )
  return recordOf([...own, ...fieldEntries(row).filter(([name]) => !Object.hasOwn(kept, name))])
}
