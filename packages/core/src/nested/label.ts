import type { Key } from '../key/key-index.js'
import { hasFields, isPlainObject } from '../kind/kinds.js'
import { child } from '../path/child.js'
import { Draft } from '../path/draft.js'
import { fieldEntries, recordOf } from '../record/fields.js'
import type { Interval } from '../window/timeline.js'

/** Which run a row comes from. */
export interface Source {
  readonly key: Key
  readonly window: Interval | undefined
}

export type Label = (row: unknown, source: Source, isFinal: boolean) => unknown

type Entry = readonly [name: string, value: unknown]

/**
 * Puts the key's fields before a row's own, and the window's after them, as `aggregate` has them.
 * A field that the row has stays as it is, and so does a row that has no fields.
 */
export function labelling(keyNames: readonly string[], windowNames: readonly string[]): Label {
  return (row, { key, window }, isFinal) => {
    if (!hasFields(row)) return row
    const before = lacking(row, keyNames, key)
    const bounds = window === undefined ? [] : [new Date(window.start), new Date(window.end)]
    const after = lacking(row, windowNames, [...bounds, isFinal])
    if (before.length + after.length === 0) return row
    if (isPlainObject(row)) {
      const own = fieldEntries(row).filter(([, value]) => value !== undefined)
      return recordOf([...before, ...own, ...after])
    }
    const draft = new Draft(row)
    for (const [name, value] of [...before, ...after]) draft.set([name], value)
    return draft.finish()
  }
}

function lacking(row: object, names: readonly string[], values: readonly unknown[]): Entry[] {
  const entries: Entry[] = []
  for (const [index, name] of names.entries()) {
    if (child(row, name) === undefined) entries.push([name, values[index]])
  }
  return entries
}
