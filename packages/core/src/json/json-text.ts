import { isExactDecimal } from '../decimal/exact-decimal.js'
import { dateDetails } from '../time/date-details.js'
import { isList, isObject, type Fields } from '../kind/kinds.js'
import { checkDepth } from '../record/depth.js'
import { fieldEntries, notedOrder } from '../record/fields.js'
import { standInFor } from './stand-in.js'

/**
 * A value as JSON, with nothing lost that JSON can hold: bigints and exact decimals digit for digit, fields in their
 * order, `Map`s and `Set`s. `NaN` and the infinities, which it cannot, are written as text. With an
 * `indent`, each field and item has a line of its own.
 */
export function toJsonText(value: unknown, indent = ''): string {
  return isOrdinary(value, 0) ? JSON.stringify(value, null, indent) : spell(value, 0, indent)
}

/** Whether `JSON.stringify`, which is several times faster, would write the same. */
function isOrdinary(value: unknown, depth: number): boolean {
  if (typeof value === 'string' || typeof value === 'boolean' || value === null) return true
  if (typeof value !== 'object') return Number.isFinite(value)
  checkDepth(depth)
  if (isList(value)) return value.every((item) => isOrdinary(item, depth + 1))
  if (Object.getPrototypeOf(value) !== Object.prototype)
    return value instanceof Date && dateDetails(value) === undefined
  for (const name in value) if (!isOrdinary((value as Fields)[name], depth + 1)) return false
  return notedOrder(value) === undefined
}

function spell(value: unknown, depth: number, indent: string): string {
  if (typeof value === 'bigint' || isExactDecimal(value)) return String(value)
  if (typeof value === 'number' && !Number.isFinite(value)) return `"${value}"`
  if (!isObject(value)) return JSON.stringify(value) ?? 'null'
  checkDepth(depth)
  const standIn = standInFor(value)
  if (standIn !== value) return spell(standIn, depth + 1, indent)
  const entries = namedEntries(value)
  if (entries === undefined) {
    const items = Array.from(value as Iterable<unknown>, (item) => spell(item, depth + 1, indent))
    return `[${layOut(items, indent)}]`
  }
  const colon = indent === '' ? ':' : ': '
  const members: string[] = []
  for (const [name, inner] of entries) {
    if (inner !== undefined)
      members.push(JSON.stringify(name) + colon + spell(inner, depth + 1, indent))
  }
  return `{${layOut(members, indent)}}`
}

function layOut(parts: readonly string[], indent: string): string {
  if (indent === '' || parts.length === 0) return parts.join()
  // Strings in JSON hold no raw line feed, so none of them changes.
  return `${`\n${parts.join(',\n')}`.replaceAll('\n', `\n${indent}`)}\n`
}

/** The fields of what is written as an object. A `Map` whose keys are not all text is a list of pairs. */
function namedEntries(value: object): Iterable<[string, unknown]> | undefined {
  if (!(value instanceof Map))
    return Symbol.iterator in value ? undefined : fieldEntries(value as Fields)
  return [...value.keys()].every((key) => typeof key === 'string')
    ? (value as Map<string, unknown>)
    : undefined
}
