import { formatPath, KeyfoldError, type ExactDecimal, type Segment } from '@keyfold/core'
import { dateDetails, fieldsOf, isExactDecimal, type DateKind } from '@keyfold/formats/plugin'

/** A date, with what `dateDetails` says of it. */
export interface PlainDate {
  readonly time: number
  readonly kind: DateKind
  readonly finer: string
}

export type PlainDecimal = Pick<ExactDecimal, 'units' | 'scale'>

/**
 * A value as it waits to be written, in a form that V8 can serialize. A record is a `Map`, which
 * keeps any name, and their order.
 */
export type Plain =
  | null
  | boolean
  | number
  | bigint
  | string
  | PlainDate
  | PlainDecimal
  | Uint8Array
  | Plain[]
  | Map<string, Plain>

export function isPlainDate(value: NonNullable<Plain>): value is PlainDate {
  return typeof value === 'object' && 'time' in value
}

export function isPlainDecimal(value: NonNullable<Plain>): value is PlainDecimal {
  return typeof value === 'object' && 'units' in value
}

/** This is also where an object that contains itself ends. */
const MOST_LEVELS = 1000

/** Looking for any surrogate first is much faster. */
const SURROGATE = /[\ud800-\udfff]/
const LONE_SURROGATE = /\p{Surrogate}/u

/** A row as a record. One that is no object has the single field `value`, as in CSV. */
export function plainRow(row: unknown): Map<string, Plain> {
  const plain = toPlain(row, [])
  return plain instanceof Map ? plain : new Map([['value', plain]])
}

/** The error for values that cannot be written. */
export function refusal(path: readonly Segment[], fault: string): KeyfoldError {
  return new KeyfoldError('bad-file', `cannot write Parquet: ${fieldAt(path)} ${fault}`)
}

export function fieldAt(path: readonly Segment[]): string {
  const [name = 'value'] = path
  const isName = path.length <= 1 && typeof name === 'string'
  return `the field ${JSON.stringify(isName ? name : formatPath(path))}`
}

/** `path` leads to the value. It is one list for the whole row, which saves making one a field. */
export function toPlain(value: unknown, path: Segment[]): Plain {
  switch (typeof value) {
    case 'string':
      return checkText(value, path)
    case 'number':
    case 'boolean':
      return value
    case 'bigint':
      return Number.isSafeInteger(Number(value)) ? Number(value) : value
    case 'undefined':
      return null
    case 'object':
      if (path.length > MOST_LEVELS)
        throw refusal(path.slice(0, 1), `is nested more than ${MOST_LEVELS} levels deep`)
      return value === null ? null : objectToPlain(value, path)
    default:
      throw refusal(path, `is a ${typeof value}`)
  }
}

function objectToPlain(value: object, path: Segment[]): Plain {
  if (value instanceof Date) {
    if (Number.isNaN(value.getTime())) throw refusal(path, 'is an invalid date')
    const details = dateDetails(value)
    return { time: value.getTime(), kind: details?.kind ?? 'instant', finer: details?.finer ?? '' }
  }
  if (isExactDecimal(value)) return { units: value.units, scale: value.scale }
  if (value instanceof Uint8Array) return new Uint8Array(value)
  if ('toJSON' in value && typeof value.toJSON === 'function') {
    const standIn = (value as { toJSON(): unknown }).toJSON()
    if (standIn !== value) return toPlain(standIn, path)
  }
  if (value instanceof Map) {
    const entries = [...(value as Map<unknown, unknown>)]
    if (entries.every(([key]) => typeof key === 'string'))
      return toRecord(entries as [string, unknown][], path)
    return toPlain(
      entries.map(([key, inner]) => ({ key, value: inner })),
      path,
    )
  }
  if (Symbol.iterator in value)
    return Array.from(value as Iterable<unknown>, (item, index) => childToPlain(item, index, path))
  const tag = Object.prototype.toString.call(value).slice('[object '.length, -1)
  if (tag !== 'Object') throw refusal(path, `is a ${tag}, which has no fields to write`)
  return toRecord(fieldsOf(value), path)
}

function toRecord(entries: readonly [string, unknown][], path: Segment[]): Plain {
  const record = new Map<string, Plain>()
  for (const [name, value] of entries) {
    if (value !== undefined) record.set(checkText(name, path), childToPlain(value, name, path))
  }
  return record
}

function childToPlain(value: unknown, segment: string | number, path: Segment[]): Plain {
  path.push(segment)
  const plain = toPlain(value, path)
  path.pop()
  return plain
}

export function checkText(text: string, path: readonly Segment[]): string {
  if (SURROGATE.test(text) && LONE_SURROGATE.test(text))
    throw refusal(path, 'has half of a surrogate pair, which UTF-8 cannot hold')
  return text
}
