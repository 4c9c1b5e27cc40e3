import { meaningOf } from '../instance/meaning.js'
import { keyText } from '../key/key-text.js'
import { hasToJSON, isList, isObject, isPlainObject, type Fields } from '../kind/kinds.js'
import { MAX_DEPTH } from '../record/depth.js'
import { fieldNames } from '../record/fields.js'
import { isoText } from '../time/date-details.js'
import { hasMethods, isValue } from './copy.js'

/**
 * Whether nobody could tell two rows apart. That is stricter than being the same key: `1.10` is not
 * `1.1`, and the order of fields counts. Rows that cannot be compared, such as cyclic ones, differ.
 */
export function isSameRow(a: unknown, b: unknown, depth = 0): boolean {
  if (Object.is(a, b)) return true
  if (!isObject(a) || !isObject(b) || depth >= MAX_DEPTH) return false
  if (isPlainObject(a) && isPlainObject(b)) return haveSameFields(a, b, depth + 1)
  if (Object.getPrototypeOf(a) !== Object.getPrototypeOf(b)) return false
  if (isList(a)) return haveSameItems(a, b as unknown[], depth + 1)
  if (a instanceof Date) return isoText(a) === isoText(b as Date)
  if (Symbol.iterator in a) {
    return haveSameItems([...(a as Iterable<unknown>)], [...(b as Iterable<unknown>)], depth + 1)
  }
  return isSameInstance(a, b, depth + 1)
}

function haveSameItems(a: readonly unknown[], b: readonly unknown[], depth: number): boolean {
  if (a.length !== b.length) return false
  for (let index = 0; index < a.length; index++) {
    if (!isSameRow(a[index], b[index], depth)) return false
  }
  return true
}

function haveSameFields(a: Fields, b: Fields, depth: number): boolean {
  for (const name in a) if (!isSameRow(a[name], b[name], depth)) return false
  return haveSameItems(fieldNames(a), fieldNames(b), depth)
}

function isSameInstance(a: object, b: object, depth: number): boolean {
  try {
    if (isValue(a) || hasToJSON(a)) {
      const isSpeltAlike = JSON.stringify(a) === JSON.stringify(b)
      if (!isSpeltAlike || keyText(a) !== keyText(b)) return false
      if (meaningOf(a) !== undefined) return true
    } else if (hasMethods(a)) return false // They may show private fields.
    return haveSameFields(a as Fields, b as Fields, depth)
  } catch {
    return false // Its own code has thrown.
  }
}
