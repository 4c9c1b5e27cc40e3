import { wrongType } from '../error/describe.js'
import { hasToJSON, isObject, isScalar } from '../kind/kinds.js'

/** A single value as text. Dates are ISO; an instance gives its `toJSON` if that is text. */
export function toText(value: unknown): string {
  if (isScalar(value)) return String(value)
  const json = isObject(value) && hasToJSON(value) ? value.toJSON() : undefined
  if (typeof json === 'string') return json
  throw wrongType('text, a number, a boolean or a date', value)
}
