import { ExactDecimal, isExactDecimal } from '../decimal/exact-decimal.js'
import { dateDetails, dateOf } from '../time/date-details.js'
import { describe } from '../error/describe.js'
import { KeyfoldError } from '../error/keyfold-error.js'
import { isList, isObject, isPlainObject, type Fields } from '../kind/kinds.js'
import { checkDepth } from '../record/depth.js'
import { fieldEntries, notedOrder, putField, recordOf } from '../record/fields.js'
import { restoreInstance, saveInstance } from './saved-instance.js'

/**
 * The one saved form, used by snapshots, spill files, threads and clusters: JSON, in which a value
 * that JSON lacks stands as `{ "~k": kind, "v": content }`. Stored snapshots depend on it, so kinds
 * may be added but never changed.
 */
const TAG = '~k'

/** Room for the levels that saved state adds around a record of the greatest depth. */
const STATE_LEVELS = 16

/** Text from which {@link deserialize} restores an equal value, types included. */
export function serialize(value: unknown): string {
  return JSON.stringify(encode(value, -STATE_LEVELS))
}

/** The inverse of {@link serialize}. */
export function deserialize(text: string): unknown {
  const parsed: unknown = JSON.parse(text)
  return text.includes(`"${TAG}"`) ? decode(parsed) : parsed
}

function tagged(kind: string, content?: unknown): Fields {
  return { [TAG]: kind, v: content }
}

/** Returns the value itself wherever JSON already says it exactly, so most data is never copied. */
function encode(value: unknown, depth: number): unknown {
  switch (typeof value) {
    case 'string':
    case 'boolean':
      return value
    case 'number':
      if (Object.is(value, -0)) return tagged('number', '-0')
      return Number.isFinite(value) ? value : tagged('number', String(value))
    case 'bigint':
      return tagged('bigint', String(value))
    case 'undefined':
      return tagged('undefined')
  }
  if (value === null) return null
  checkDepth(depth)
  if (isList(value)) return encodeList(value, depth + 1)
  if (isPlainObject(value)) return encodeFields(value, depth + 1)
  if (value instanceof Date) return encodeDate(value)
  if (isExactDecimal(value)) return tagged('decimal', value.toString())
  if (value instanceof Map) return tagged('map', encodeList([...value].flat(), depth + 1))
  if (value instanceof Set) return tagged('set', encodeList([...value], depth + 1))
  if (value instanceof Uint8Array && value.constructor === Uint8Array) {
    return tagged('bytes', [...value])
  }
  if (value instanceof ArrayBuffer) return tagged('arrayBuffer', [...new Uint8Array(value)])
  if (isObject(value)) return tagged('instance', encodeList(saveInstance(value), depth + 1))
  const reason = `cannot save ${describe(value)} and restore it unchanged; turn it into plain data in an earlier step`
  throw new KeyfoldError('bad-state', reason)
}

function encodeDate(date: Date): Fields {
  const [time, details] = [encode(date.getTime(), 0), dateDetails(date)]
  return details ? tagged('dateOf', [time, details.kind, details.finer]) : tagged('date', time)
}

function encodeList(list: readonly unknown[], depth: number): readonly unknown[] {
  let copy: unknown[] | undefined
  for (let index = 0; index < list.length; index++) {
    const encoded = encode(list[index], depth)
    if (encoded !== list[index]) (copy ??= list.slice())[index] = encoded
  }
  return copy ?? list
}

function encodeFields(fields: Fields, depth: number): Fields {
  if (notedOrder(fields) !== undefined || Object.hasOwn(fields, TAG)) {
    return tagged('fields', encodeList(fieldEntries(fields).flat(), depth))
  }
  let copy: Fields | undefined
  for (const name of Object.keys(fields)) {
    const value = fields[name]
    const encoded = encode(value, depth)
    if (encoded !== value) putField((copy ??= { ...fields }), name, encoded)
  }
  return copy ?? fields
}

/** Works in place, on a tree that was just parsed. */
function decode(value: unknown): unknown {
  if (!isObject(value)) return value
  if (Array.isArray(value)) return value.map(decode)
  const fields = value as Fields
  if (Object.hasOwn(fields, TAG)) return decodeTagged(fields[TAG], decode(fields.v))
  for (const name of Object.keys(fields)) {
    if (isObject(fields[name])) putField(fields, name, decode(fields[name]))
  }
  return fields
}

function decodeTagged(kind: unknown, content: unknown): unknown {
  switch (kind) {
    case 'undefined':
      return undefined
    case 'number':
      return Number(content)
    case 'bigint':
      return BigInt(content as string)
    case 'date':
      return new Date(content as number)
    case 'dateOf':
      return dateOf(...(content as Parameters<typeof dateOf>))
    case 'decimal':
      return new ExactDecimal(content as string)
    case 'map':
      return new Map(pairs(content as unknown[]))
    case 'set':
      return new Set(content as unknown[])
    case 'bytes':
      return Uint8Array.from(content as number[])
    case 'arrayBuffer':
      return Uint8Array.from(content as number[]).buffer
    case 'instance':
      return restoreInstance(content as [string, string])
    case 'fields':
      return recordOf(pairs<string>(content as unknown[]))
    default:
      throw new KeyfoldError('bad-state', `saved state has the unknown kind ${describe(kind)}`)
  }
}

function* pairs<Key>(list: readonly unknown[]): Generator<[Key, unknown]> {
  for (let index = 0; index < list.length; index += 2) yield [list[index] as Key, list[index + 1]]
}
