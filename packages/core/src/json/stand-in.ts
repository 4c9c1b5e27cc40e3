import { KeyfoldError } from '../error/keyfold-error.js'
import { hasToJSON } from '../kind/kinds.js'
import { isoText } from '../time/date-details.js'
import { writtenForm } from '../convert/text.js'

const BASE64 = 'ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/'

/**
 * What is written for an object whose fields are not its content, such as a date, a decimal or
 * bytes. For any other object, it is the object itself.
 */
export function standInFor(value: object): unknown {
  if (value instanceof Date) return isoText(value)
  const isPlain = Object.getPrototypeOf(value) === Object.prototype
  const form = isPlain ? undefined : writtenForm(value)
  if (form !== undefined) return form instanceof Uint8Array ? toBase64(form) : form
  if (hasToJSON(value)) return value.toJSON()
  if (typeof (value as PromiseLike<unknown>).then === 'function') {
    const reason = 'a promise cannot be written; steps never await, so await it before the pipeline'
    throw new KeyfoldError('wrong-type', reason)
  }
  if (isPlain) return value
  if (value instanceof RegExp) return String(value)
  if (value instanceof Error) return { ...value, name: value.name, message: value.message }
  if (value instanceof Number || value instanceof String || value instanceof Boolean)
    return value.valueOf()
  return value
}

function toBase64(bytes: Uint8Array): string {
  const groups: string[] = []
  for (let at = 0; at < bytes.length; at += 3) {
    const bits = (bytes[at]! << 16) | ((bytes[at + 1] ?? 0) << 8) | (bytes[at + 2] ?? 0)
    const left = bytes.length - at
    groups.push(
      BASE64[bits >> 18]! +
        BASE64[(bits >> 12) & 63]! +
        (left > 1 ? BASE64[(bits >> 6) & 63]! : '=') +
        (left > 2 ? BASE64[bits & 63]! : '='),
    )
  }
  return groups.join('')
}
