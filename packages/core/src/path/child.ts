import { fieldEntries } from '../record/fields.js'
import { hasDecimalTag, isList, isObject, type Fields } from '../kind/kinds.js'
import type { Location } from './segment.js'

/** What one name or index leads to. This is the definition of reading; faster readers defer to it. */
export function child(parent: unknown, key: unknown): unknown {
  if (!isObject(parent)) return undefined
  if (parent instanceof Map) return parent.get(key)
  if (typeof key === 'number') return isIndexed(parent) ? parent.at(key) : undefined
  const name = key as string
  const value = (parent as Fields)[name]
  const isSurelyData = typeof value !== 'function' && !(name in Object.prototype)
  return value === undefined || isSurelyData || holds(parent, name) ? value : undefined
}

/** Whether the name or index is there, even with the value `undefined`. */
export function hasChild(parent: unknown, key: unknown): boolean {
  if (!isObject(parent)) return false
  if (parent instanceof Map) return parent.has(key)
  if (typeof key !== 'number') return holds(parent, key as string)
  return isIndexed(parent) && key >= -parent.length && key < parent.length
}

/** The keys and values that a wildcard visits. */
export function children(parent: unknown): Iterable<readonly [unknown, unknown]> {
  if (!isObject(parent) || ArrayBuffer.isView(parent) || hasDecimalTag(parent)) return []
  if (isList(parent) || parent instanceof Map) return parent.entries()
  return fieldEntries(parent as Fields)
}

/** The value at the end of a chain of names and indexes. */
export function valueAt(root: unknown, location: Location): unknown {
  let value = root
  for (let index = 0; index < location.length; index++) value = child(value, location[index])
  return value
}

function isIndexed(value: object): value is readonly unknown[] {
  return isList(value) || (ArrayBuffer.isView(value) && 'length' in value)
}

/** Own fields and a class's getters are data. Methods, and all of `Object.prototype`, are not. */
function holds(parent: object, name: string): boolean {
  if (Object.hasOwn(parent, name)) return true
  if (name === '__proto__') return false
  let prototype = Object.getPrototypeOf(parent) as object | null
  while (prototype !== null && prototype !== Object.prototype) {
    const descriptor = Object.getOwnPropertyDescriptor(prototype, name)
    if (descriptor !== undefined) return typeof descriptor.value !== 'function'
    prototype = Object.getPrototypeOf(prototype) as object | null
  }
  return false
}
