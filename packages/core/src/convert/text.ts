import { wrongType } from '../error/describe.js'
import { hasToJSON, isObject, isScalar } from '../kind/kinds.js'
import { taughtTypeOf } from '../instance/classes.js'
import { isoText } from '../time/date-details.js'
import { bytesOf, numberOf, type Marks } from '../instance/meaning.js'

/** A single value as text. Dates are ISO; an instance gives its `toJSON` if that is text. */
export function toText(value: unknown): string {
  if (isScalar(value)) return String(value)
  const json = isObject(value) ? jsonOf(value) : undefined
  if (typeof json === 'string') return json
  if (isObject(value) && numberOf(value) !== undefined) return (value as Marks).toString()
  throw wrongType('text, a number, a boolean or a date', value)
}

function jsonOf(value: object): unknown {
  if (value instanceof Date) return isoText(value)
  return hasToJSON(value) ? value.toJSON() : undefined
}

/**
 * What to write to a file for an instance whose `toJSON` is absent or is no use to a reader:
 * bytes, a number, a decimal's digits as text, or what a taught class saves.
 */
export function writtenForm(value: object): unknown {
  const { _bsontype } = value as Marks
  if (_bsontype === 'Decimal128') return toText(value)
  if (_bsontype === 'Long' || _bsontype === 'Timestamp') return numberOf(value)
  if (_bsontype !== undefined) return undefined
  return bytesOf(value) ?? (hasToJSON(value) ? undefined : taughtTypeOf(value)?.save?.(value))
}

const HEX = /* @__PURE__ */ Array.from({ length: 256 }, (_, byte) =>
  byte.toString(16).padStart(2, '0'),
)

export function toHex(bytes: Uint8Array): string {
  const pairs = new Array<string>(bytes.length)
  for (let index = 0; index < bytes.length; index++) pairs[index] = HEX[bytes[index]!]!
  return pairs.join('')
}

/** V8 copies shorter slices of a text. A longer one points into its parent, and keeps all of it alive. */
export const SHORTEST_SHARED_SLICE = 13
