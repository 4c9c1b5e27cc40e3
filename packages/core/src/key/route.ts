import { locate, type KeyfoldError } from '../error/keyfold-error.js'
import { readFunction } from '../option/check.js'
import { recordOf } from '../record/fields.js'
import { isObject, isPlainObject } from '../kind/kinds.js'
import { readBy } from './by.js'
import type { Key } from './key-index.js'
import { keyText } from './key-text.js'

/** A record's key, and the form in which users see it: as its `by` was written. */
export interface Routed {
  readonly key: Key
  readonly value: unknown
}

/** Gives each record's key, or `undefined` for a record that went to `onReject`. */
export type Route = (record: unknown) => Routed | undefined

/** For adapters that send each record on by its key. The result opens a route for one run. */
export function readRoute(
  step: string,
  options: { by?: unknown; onReject?: unknown },
): () => Route {
  const { by } = options
  const keys = readBy(by)
  if (options.onReject !== undefined) readFunction('onReject', options.onReject)
  const onReject = options.onReject as ((error: KeyfoldError, record: unknown) => void) | undefined

  function valueOf(key: Key): unknown {
    if (isPlainObject(by)) return recordOf(keys.names.map((name, index) => [name, key[index]]))
    return Array.isArray(by) ? key.slice() : key[0]
  }

  return () => {
    let recordNumber = 0
    return (record) => {
      recordNumber++
      try {
        const key = keys.read(record)
        if (key.some(isObject)) keyText(key, -1) // Refuses a cyclic key.
        return { key, value: valueOf(key) }
      } catch (thrown) {
        const error = locate(thrown, { step, record, recordNumber })
        if (onReject === undefined) throw error
        onReject(error, record)
        return undefined
      }
    }
  }
}
