import { KeyMap } from '../key/key-map.js'
import { KeySet } from '../key/key-set.js'
import { hasFields, isList, isObject, isPlainObject } from '../kind/kinds.js'
import { copyRecord } from '../record/copy.js'
import { defineField } from '../record/fields.js'
import { copyDate } from '../time/date-details.js'

/**
 * A copy of a result that shares no container with the state that it came from. An instance of any
 * other class is taken never to change, unless it is the `state` itself.
 */
export function detach(result: unknown, state?: unknown): unknown {
  if (!isObject(result)) return result
  // Keeps what is shared shared, and lets a cycle be copied.
  const copies = new Map<object, unknown>()

  function remember<Copy>(value: object, copy: Copy): Copy {
    copies.set(value, copy)
    return copy
  }

  function copyOf(value: unknown): unknown {
    if (!isObject(value)) return value
    if (copies.has(value)) return copies.get(value)
    if (isList(value)) {
      const list = remember(value, value.slice())
      for (let index = 0; index < list.length; index++) list[index] = copyOf(list[index])
      return list
    }
    if (value instanceof Map || value instanceof KeyMap) {
      const map = remember(value, value instanceof Map ? new Map() : new KeyMap())
      for (const [key, item] of value as Map<unknown, unknown>) map.set(key, copyOf(item))
      return map
    }
    if (!isPlainObject(value) && !(value === state && hasFields(value))) return copyOfLeaf(value)
    const record = remember(value, copyRecord(value))
    for (const name of Object.keys(record)) {
      if (isObject(record[name])) defineField(record, name, copyOf(record[name]))
    }
    return record
  }

  return copyOf(result)
}

function copyOfLeaf(value: object): unknown {
  if (value instanceof Set) return new Set(value)
  if (value instanceof KeySet) return new KeySet(value)
  if (value instanceof Date) return copyDate(value)
  // A Buffer's own `slice` shares its bytes.
  const isTypedArray = ArrayBuffer.isView(value) && 'length' in value
  return isTypedArray ? Uint8Array.prototype.slice.call(value) : value
}
