import { hasToJSON, isList, isObject, type Fields } from '../kind/kinds.js'
import { checkDepth } from '../value/depth.js'
import { fieldEntries, notedOrder } from '../value/fields.js'

/**
 * A value as JSON, with nothing lost that JSON can hold: bigints digit for digit, fields in their
 * order, `Map`s and `Set`s. `NaN` and the infinities, which it cannot, are written as text.
 */
export function toJsonText(value: unknown): string {
  return isOrdinary(value, 0) ? JSON.stringify(value) : spell(value, 0)
}

/** Whether `JSON.stringify`, which is several times faster, would write the same. */
function isOrdinary(value: unknown, depth: number): boolean {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return true
  if (typeof value !== 'object') return Number.isFinite(value)
  checkDepth(depth)
  if (isList(value)) return value.every((item) => isOrdinary(item, depth + 1))
  if (Object.getPrototypeOf(value) !== Object.prototype) return value instanceof Date
  for (const name in value) if (!isOrdinary((value as Fields)[name], depth + 1)) return false
  return notedOrder(value) === undefined
}

function spell(value: unknown, depth: number): string {
  if (typeof value === 'bigint') return String(value)
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`
  if (!isObject(value)) return JSON.stringify(value) ?? 'null'
  checkDepth(depth)
  if (hasToJSON(value)) return spell(value.toJSON(), depth + 1)
  const entries = namedEntries(value)
  if (entries === undefined) {
    return `[${Array.from(value as Iterable<unknown>, (item) => spell(item, depth + 1)).join()}]`
  }
  const members: string[] = []
  for (const [name, inner] of entries) {
    if (inner !== undefined) members.push(`${JSON.stringify(name)}:${spell(inner, depth + 1)}`)
  }
  return `{${members.join()}}`
}

/** The fields of what is written as an object. A `Map` whose keys are not all text is a list of pairs. */
function namedEntries(value: object): Iterable<[string, unknown]> | undefined {
  if (!(value instanceof Map))
    return Symbol.iterator in value ? undefined : fieldEntries(value as Fields)
  return [...value.keys()].every((key) => typeof key === 'string')
    ? (value as Map<string, unknown>)
    : undefined
}
